"""A Python peer's side of the talk that worker.py describes."""

import gc
import sys
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

from threadpoolctl import threadpool_limits

from .files import save

# A solver maps a tolerance and a number of threads to the answer's arrays by name.
Solver = Callable[[float, int], dict[str, Any]]
MANY = 100_000  # iterations: only the tolerance stops a peer


def serve(*tasks: Callable[[str, Path], Solver]) -> None:
    """Act on the arguments TASK PEER PROBLEM ANSWER.

    A task lays the data out as its peer likes them, untimed, and returns the
    call to time. An array that is costly to extract may be given as a function.
    """
    task, peer, problem, answer = sys.argv[1:]
    replies, sys.stdout = sys.stdout, sys.stderr
    warnings.simplefilter("ignore")
    solve = {f.__name__: f for f in tasks}[task](peer, Path(problem))
    print("ready", file=replies, flush=True)
    for line in sys.stdin:
        tol, threads = line.split()
        gc.collect()
        with threadpool_limits(int(threads)):
            start = time.perf_counter()
            arrays = solve(float(tol), int(threads))
            seconds = time.perf_counter() - start
        print(seconds, file=replies, flush=True)
        sys.stdin.readline()
        save(Path(answer), **{k: a() if callable(a) else a for k, a in arrays.items()})
        del arrays
        print("ready", file=replies, flush=True)
