"""Rewrite Markdown that Jupyter accepts so that MyST reads it the same way.

Jupyter lifts maths out before it parses Markdown; MyST parses blocks first.
"""

import re

CODE = r"^[ \t]*(?P<fence>```+|~~~+).*?^[ \t]*(?P=fence)|(?P<tick>`+)[^`]*?(?P=tick)"
_DISPLAY = (
    r"(?P<indent>^[ \t]*)?(?<!\\)(?:\$\$(?P<tex>.+?)\$\$"
    r"|(?P<bare>\\begin\{(?P<env>[a-zA-Z]+\*?)\}.*?\\end\{(?P=env)\}))"
    r"(?P<ends_line>[ \t]*$)?"
)
_INLINE = r"(?<!\\)\$(?P<inline>(?:[^$\n]|\n(?!\n))+)\$"
_SPAN = re.compile(f"{CODE}|{_DISPLAY}|{_INLINE}", re.DOTALL | re.MULTILINE)


def normalize(source: str) -> str:
    """Shield the maths in source from Markdown's rules for lists and tables."""
    return _SPAN.sub(_rewrite, source)


def _rewrite(span: re.Match[str]) -> str:
    line = span.string[span.string.rfind("\n", 0, span.start()) + 1 :].lstrip()
    if tex := span["inline"]:
        if line.startswith("|"):
            tex = tex.replace(r"\|", r"\Vert{}").replace("|", r"\vert{}")
        return f"${_one_line(tex)}$"
    if not (tex := span["tex"] or span["bare"]):
        return span[0]
    if line.startswith(">"):
        tex = re.sub(r"\n[ \t]*>", "\n", tex)
    indent, display = span["indent"], f"$${_one_line(tex)}$$"
    if indent is None or span["ends_line"] is None:
        return (indent or "") + display
    return f"\n{indent}{display}\n"


def _one_line(tex: str) -> str:
    """Join lines, one of which might begin with a minus and be taken for a list."""
    if "\n" not in tex:
        return tex
    return " ".join(re.sub(r"(?<!\\)%.*", "", tex).split())
