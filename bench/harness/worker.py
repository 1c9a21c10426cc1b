"""One solver in a process of its own, so that its memory and time are its own.

A worker loads its problem and says "ready". Sent "TOLERANCE THREADS", it solves
from scratch and says how many seconds that took. Sent an empty line, it writes
the answer and says "ready" again.
"""

import re
import select
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Self


class WorkerError(Exception):
    """The solver's process ended before its time."""


@dataclass(frozen=True)
class Solve:
    seconds: float
    before: int  # resident bytes of the process
    peak: int


class Worker:
    def __init__(self, command: list[str], cap: float, grace: float) -> None:
        """Allow cap seconds for a solve, and grace more for the first."""
        self._cap, self._grace = cap, grace
        pipe = subprocess.PIPE
        self._process = subprocess.Popen(command, stdin=pipe, stdout=pipe, bufsize=0)

    def __enter__(self) -> Self:
        self._hear(None)
        return self

    def __exit__(self, error: object, *_: object) -> None:
        if error is not None:
            self._process.kill()
        self._process.communicate()

    def solve(self, tol: float, threads: int) -> Solve:
        """Solve once, or raise TimeoutError."""
        Path(f"/proc/{self._process.pid}/clear_refs").write_text("5")  # resets the peak
        before = self._memory("VmRSS")
        self._say(f"{tol} {threads}")
        seconds = float(self._hear(self._cap + self._grace))
        self._grace = 0
        solve = Solve(seconds, before, self._memory("VmHWM"))
        self._say("")
        self._hear(None)
        return solve

    def _say(self, line: str) -> None:
        assert self._process.stdin
        self._process.stdin.write(line.encode() + b"\n")

    def _hear(self, timeout: float | None) -> bytes:
        assert self._process.stdout
        if not select.select([self._process.stdout], [], [], timeout)[0]:
            raise TimeoutError(f"one solve passed {self._cap:.3g} s")
        line: bytes = self._process.stdout.readline()
        if not line:
            raise WorkerError(f"exit status {self._process.wait()}")
        return line

    def _memory(self, field: str) -> int:
        status = Path(f"/proc/{self._process.pid}/status").read_text()
        return 1024 * int(re.findall(rf"{field}:\s*(\d+) kB", status)[0])
