"""Finding a solver's loosest good tolerance, and timing it there."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from .referee import Referee
from .worker import Solve, Worker, WorkerError

CAP = 40.0  # seconds for one solve
BUDGET = 2.0  # seconds of repeats, past the first two
TIGHTEST = 20  # 1e-20


@dataclass(frozen=True)
class Timing:
    """What one solver did on one problem. Only one with no trouble has a time."""

    seconds: float = float("inf")
    tol: float | None = None
    error: float = float("nan")  # as the referee sees it
    before: int = 0
    peak: int = 0
    trouble: str = ""
    broken: bool = False  # as against merely slow or inexact


def loosest(passes: Callable[[float], bool], start: int) -> float | None:
    """Return the loosest of 1, 0.5, 0.2, 0.1, … that passes, looking from 10**-start.

    The search moves by powers of ten, and tries the 5 and the 2 at the end.
    """
    power = start
    if passes(10.0**-power):
        while power > 0 and passes(10.0 ** -(power - 1)):
            power -= 1
    else:
        tighter = range(start + 1, TIGHTEST + 1)
        power = next((p for p in tighter if passes(10.0**-p)), -1)
        if power < 0:
            return None
    between = (digit * 10.0**-power for digit in (5, 2) if power > 0)
    return next(filter(passes, between), 10.0**-power)


def cap_behind(fastest: float) -> float:
    """Return how long a solve may take, given the fastest peer's time so far."""
    return min(CAP, max(1.5, 3 * fastest))


@dataclass(frozen=True)
class Contest:
    """A problem with its referee."""

    referee: Referee
    limit: float
    answer: Path

    def time(
        self,
        command: list[str],
        *,
        start: int | None = None,
        cap: float = CAP,
        compiles: bool = False,
        repeats: int = 40,
    ) -> Timing:
        """Time the worker that command starts, by default with the limit as tolerance."""
        for stale in self.answer.iterdir():
            stale.unlink()
        try:
            with Worker(command, cap, grace=CAP / 2 if compiles else 0) as worker:
                return self._time(worker, start, repeats)
        except TimeoutError as slow:
            return Timing(trouble=f"capped: {slow}")
        except WorkerError as error:
            return Timing(trouble=f"failed: {error}", broken=True)

    def _time(self, worker: Worker, start: int | None, repeats: int) -> Timing:
        def passes(tol: float) -> bool:
            worker.solve(tol, 2)
            return self.referee(self.answer) <= self.limit

        if start is None:
            tol: float | None = self.limit
            worker.solve(self.limit, 2)
        else:
            tol = loosest(passes, start)
        if tol is None:
            return Timing(trouble="no tolerance reaches the gap")

        # Threads can hinder a peer's small BLAS calls, so it tries with one too.
        solves: list[Solve] = []
        time.sleep(0.2)  # lets the referee's BLAS threads stop spinning
        deadline = time.monotonic() + BUDGET
        for i in range(repeats):
            if i >= 2 and time.monotonic() > deadline:
                break
            solves.append(worker.solve(tol, 2 - i % 2))
        error = self.referee(self.answer)
        if not error <= self.limit:
            return Timing(trouble=f"refused by the referee: {error:.1e}")
        seconds, peak = min(s.seconds for s in solves), max(s.peak for s in solves)
        return Timing(seconds, tol, error, min(s.before for s in solves), peak)
