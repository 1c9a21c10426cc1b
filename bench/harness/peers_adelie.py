"""adelie as a worker process. It averages its loss, so penalties are divided by n."""

from pathlib import Path
from typing import Any

import adelie
import numpy as np

from .files import Array, load, load_columns
from .serve import Solver, serve

SWEEPS = 10**8  # along the whole path: only the tolerance stops it


def _solver(peer: str, folder: Path, *, labels: bool) -> Solver:
    x, y = load_columns(folder), load(folder, "y")
    lambdas = load(folder, "lambdas") / len(y)
    wanted = len(lambdas)
    if peer == "adelie-path":
        largest = np.abs(y @ x).max() / len(y) / (2 if labels else 1)
        lambdas = np.geomspace(largest, lambdas[0], 10)
    lay_out = adelie.matrix.dense if isinstance(x, np.ndarray) else adelie.matrix.sparse

    def fit(threads: int, **options: Any) -> Any:
        if peer == "adelie-gram":
            gram = lay_out((x.T @ x / len(y)).T, method="cov", n_threads=threads)
            return adelie.gaussian_cov(
                gram, y @ x / len(y), n_threads=threads, **options
            )
        if labels:
            options["irls_tol"] = options["tol"]
        loss = adelie.glm.binomial((y + 1) / 2) if labels else adelie.glm.gaussian(y)
        design = lay_out(x, n_threads=threads)
        return adelie.grpnet(
            design, loss, intercept=False, n_threads=threads, **options
        )

    def solve(tol: float, threads: int) -> dict[str, Any]:
        quietly = {"early_exit": False, "progress_bar": False}
        state = fit(threads, lmda_path=lambdas, tol=tol, max_iters=SWEEPS, **quietly)

        def beta() -> Array:
            betas: Array = state.betas[-wanted:].toarray()
            return betas

        return {"beta": beta}

    return solve


def lasso(peer: str, folder: Path) -> Solver:
    return _solver(peer, folder, labels=False)


def logistic(peer: str, folder: Path) -> Solver:
    return _solver(peer, folder, labels=True)


if __name__ == "__main__":
    serve(lasso, logistic)
