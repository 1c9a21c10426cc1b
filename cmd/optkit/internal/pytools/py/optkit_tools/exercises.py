"""The markers that set solutions and hidden tests apart, as nbgrader reads them."""

from .events import ToolError

SOLUTION = "SOLUTION"
HIDDEN_TESTS = "HIDDEN TESTS"

# A panic compiles whatever the function returns, and fails any test of it.
STUB = 'panic("not answered yet: replace this line with your code")'
TEXT_STUB = "YOUR ANSWER HERE"


def has(source: str, region: str) -> bool:
    """Report whether source marks a region of the given kind."""
    return f"BEGIN {region}" in source


def replace(source: str, region: str, stub: str | None) -> str:
    """Put stub, or nothing, in place of each marked region and its markers."""
    kept, inside = [], False
    for line in source.split("\n"):
        begins, ends = f"BEGIN {region}" in line, f"END {region}" in line
        if (begins and inside) or (ends and not inside):
            raise ToolError(f"a marker of {region} is out of place in: {line.strip()}")
        if begins and stub:
            kept.append(line.removesuffix(line.lstrip()) + stub)
        elif not (begins or inside):
            kept.append(line)
        inside = begins or (inside and not ends)
    if inside:
        raise ToolError(f"BEGIN {region} has no END {region}")
    return "\n".join(kept)


def conceal(source: str, stub: str = STUB) -> str:
    """Return source as a student sees it."""
    return replace(replace(source, SOLUTION, stub), HIDDEN_TESTS, None)


def reveal(source: str) -> str:
    """Return source with everything but the markers."""
    markers = [f"{e} {r}" for e in ("BEGIN", "END") for r in (SOLUTION, HIDDEN_TESTS)]
    lines = source.split("\n")
    return "\n".join(line for line in lines if not any(m in line for m in markers))
