"""The results as Markdown."""

import os
import platform
import re
import subprocess
from collections.abc import Iterable
from dataclasses import dataclass, field
from importlib.metadata import version
from pathlib import Path

from threadpoolctl import threadpool_info

from .measure import Timing
from .programs import adelie_version, glmnet_version
from .rows import Peer, Row

GROWTH = 20  # tenfold, and twice that for data that no longer fit in cache


@dataclass
class Outcome:
    row: Row
    ours: Timing
    data: int  # bytes
    peers: dict[Peer, Timing] = field(default_factory=dict)
    tenfold: Timing | None = None

    def fastest(self) -> tuple[Peer, Timing] | None:
        timed = [(p, t) for p, t in self.peers.items() if not (p.hinted or t.trouble)]
        return min(timed, key=lambda pair: pair[1].seconds, default=None)


def duration(timing: Timing) -> str:
    if timing.trouble:
        return timing.trouble
    seconds = timing.seconds
    return f"{seconds:.3g} s" if seconds >= 0.9995 else f"{1000 * seconds:.3g} ms"


def _megabytes(size: int) -> str:
    return f"{size / 1e6:.0f} MB"


def _ratio(slow: Timing, fast: Timing) -> str:
    return "" if slow.trouble or fast.trouble else f"{slow.seconds / fast.seconds:.2f}×"


def _table(title: str, header: str, lines: Iterable[list[str]]) -> str:
    body = "".join("| " + " | ".join(cells) + " |\n" for cells in lines)
    rule = "|---" * (header.count("|") + 1) + "|"
    return f"### {title}\n\n| {header} |\n{rule}\n{body}\n" if body else ""


def _headline(outcomes: list[Outcome]) -> Iterable[list[str]]:
    for o in outcomes:
        row, peer, ratio, verdict = o.row, "", "", ""
        if fastest := o.fastest():
            peer = f"{fastest[0].name} {duration(fastest[1])}"
            ratio, speed = (
                _ratio(fastest[1], o.ours),
                fastest[1].seconds / o.ours.seconds,
            )
            verdict = "target" if speed >= row.target else "**neither**"
            if row.goal and speed >= row.goal:
                verdict = "goal"
        aims = f"{row.target:g}×" + (f", {row.goal:g}×" if row.goal else "")
        yield [row.title, duration(o.ours), peer, ratio, aims, verdict]


def _details(outcomes: list[Outcome]) -> Iterable[list[str]]:
    for o in outcomes:
        tuned = any(peer.start is not None for peer in o.row.peers)
        solvers = [("optkit", o.ours), *((p.name, t) for p, t in o.peers.items())]
        for name, t in solvers:
            tol = f"{t.tol:.0e}" if tuned and t.tol else ""
            error = "" if t.trouble else f"{t.error:.1e}"
            yield [o.row.key, name, duration(t), _ratio(t, o.ours), tol, error]


def _memory(outcomes: list[Outcome]) -> Iterable[list[str]]:
    for o in outcomes:
        solvers = [("optkit", o.ours)]
        if fastest := o.fastest():
            solvers.append((fastest[0].name, fastest[1]))
        for name, t in solvers:
            if o.row.memory and not t.trouble:
                sizes = o.data, t.peak, max(0, t.peak - t.before)
                yield [o.row.key, name, *map(_megabytes, sizes)]


def _growth(outcomes: list[Outcome]) -> Iterable[list[str]]:
    for o in outcomes:
        small, large = o.ours, o.tenfold
        if large is None:
            continue
        cells = [o.row.key, o.row.grows, duration(large)]
        if small.trouble or large.trouble:
            yield [*cells, "", "", "", "**no**"]
            continue
        time, memory = large.seconds / small.seconds, large.peak / small.peak
        verdict = "yes" if max(time, memory) <= GROWTH else "**no**"
        yield [
            *cells,
            f"{time:.1f}×",
            _megabytes(large.peak),
            f"{memory:.1f}×",
            verdict,
        ]


def _machine(load: float) -> str:
    cpu = Path("/proc/cpuinfo").read_text()
    model = [*re.findall(r"model name\s*: (.*)", cpu), platform.machine()][0]
    flags = [name for name in ("avx2", "avx512f") if re.search(rf"\b{name}\b", cpu)]
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    go = subprocess.check_output(["go", "env", "GOVERSION"], text=True).strip()
    names = "celer", "skglm", "scikit-learn", "scikit-image", "pyproximal"
    glmnet = glmnet_version()
    blas = {
        f"OpenBLAS {pool['version']} ({pool['architecture']} kernels)"
        for pool in threadpool_info()
        if pool["internal_api"] == "openblas"
    }
    software = [go, f"Python {platform.python_version()}"]
    software += [
        f"{name} {version(name)}" for name in (*names, "numpy", "scipy", "pandas")
    ]
    software += [*sorted(blas), f"adelie {adelie_version()}"]
    software.append(f"glmnet {glmnet}" if glmnet else "no glmnet (R or it is absent)")
    return (
        f"{', '.join([model, *flags])}; {len(os.sched_getaffinity(0))} cores, "
        f"{memory:.0f} GiB; load average {load:.1f} at the start.\n"
        f"{', '.join(software)}."
    )


def markdown(outcomes: list[Outcome], load: float) -> str:
    return "".join(
        [
            _table(
                "Against the fastest peer",
                "Workload | optkit | Fastest peer | Peer / optkit | Target, goal | Met",
                _headline(outcomes),
            ),
            _table(
                "Peak memory",
                "Row | Solver | Input | Whole process | Added by the solve",
                _memory(outcomes),
            ),
            _table(
                "Ten times the size",
                f"Row | Tenfold | Time | Growth | Peak | Growth | Within {GROWTH}×",
                _growth(outcomes),
            ),
            _table(
                "Every solver",
                "Row | Solver | Time | Over optkit | Tolerance | Gap or error",
                _details(outcomes),
            ),
            f"### Machine\n\n{_machine(load)}",
        ]
    )
