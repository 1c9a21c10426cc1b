"""The referee: it judges an answer from the problem and the returned point alone.

A gap is relative to the objective at zero. Its dual point is the negative
gradient of the loss, scaled down until it is feasible.
"""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from scipy import special
from scipy.sparse.linalg import svds

from .files import Array, entries, load, load_matrix, shape
from .variation import differences

GAP = 1e-6  # for the iterative models
IMAGE_GAP = 1e-4  # for denoising, where the peers would take minutes to reach GAP
CURVE = 1e-2  # for a cross-validation's errors, relative to the exact ones
ERROR = 1e-9  # for the rest, relative to the exact answer

Referee = Callable[[Path], float]


def _squares_gap(y: Array, residual: Array, penalty: float, excess: float) -> float:
    theta = residual / max(1.0, excess)
    primal = residual @ residual / 2 + penalty
    dual = theta @ y - theta @ theta / 2
    return float((primal - dual) / (y @ y / 2))


def lasso(x: Any, y: Array, lambdas: Array, answer: Path) -> float:
    """Return the worst gap along the path."""
    betas = load(answer, "beta").reshape(len(lambdas), x.shape[1])
    residuals = y[:, None] - x @ betas.T
    excess = np.abs(x.T @ residuals).max(axis=0) / lambdas
    penalties = lambdas * np.abs(betas).sum(axis=1)
    gaps = map(partial(_squares_gap, y), residuals.T, penalties, excess)
    return float(np.max(list(gaps)))


def validation(x: Any, y: Array, lambdas: Array, exact: Array, answer: Path) -> float:
    """Return the worst gap of the fits to all the rows, if the held-out errors are right.

    The answer may have a grid of its own, which must reach as far down as lambdas.
    """
    grid, mean = load(answer, "grid"), load(answer, "mean")
    within = (lambdas[-1] <= grid) & (grid <= lambdas[0])
    wanted = np.interp(grid[within], lambdas[::-1], exact[::-1])
    if grid.min() > 1.001 * lambdas[-1] or not np.allclose(
        mean[within], wanted, CURVE, 0
    ):
        return float("inf")
    return lasso(x, y, load(answer, "lambdas"), answer)


def logistic(x: Any, y: Array, lam: float, answer: Path) -> float:
    beta = load(answer, "beta")
    margin = y * (x @ beta)
    primal = np.logaddexp(0, -margin).sum() + lam * np.abs(beta).sum()
    u = special.expit(-margin)
    u /= max(1.0, np.abs(x.T @ (y * u)).max() / lam)
    dual = (special.entr(u) + special.entr(1 - u)).sum()
    return float((primal - dual) / (len(y) * np.log(2)))


def completion(y: Any, lam: float, answer: Path) -> float:
    """Judge left @ right.T, whatever the factors are like."""
    left = load(answer, "left").reshape(y.shape[0], -1)
    right = load(answer, "right").reshape(y.shape[1], -1)
    core = np.linalg.qr(left, mode="r") @ np.linalg.qr(right, mode="r").T
    penalty = lam * float(np.linalg.svd(core, compute_uv=False).sum())
    residual = y.copy()
    residual.data -= entries(left, right, y.row, y.col)
    # Near the optimum the top singular values cluster at λ: ask for them all.
    k = max(1, left.shape[1])
    top = svds(residual.tocsr(), k=k, tol=1e-4, rng=0, return_singular_vectors=False)
    return _squares_gap(y.data, residual.data, penalty, top.max() / lam)


def sparse_pca(s: Array, k: int, lam: float, answer: Path) -> float:
    """Judge P by the dual point W that comes with it, against S's k largest eigenvalues."""
    p, w = (load(answer, name).reshape(s.shape) for name in ("matrix", "dual"))
    values = np.linalg.eigvalsh(p)
    if not max(-values[0], values[-1] - 1, abs(values.sum() - k)) <= ERROR:
        return float("inf")
    bound = np.linalg.eigvalsh(s - w.clip(-lam, lam))[-k:].sum()
    objective = np.vdot(s, p) - lam * np.abs(p).sum()
    return float((bound - objective) / np.linalg.eigvalsh(s)[-k:].sum())


def image(y: Array, lam: float, bound: float, answer: Path) -> float:
    """Return the share of the objective that lies above a lower bound on the optimum."""
    x = load(answer, "matrix").reshape(y.shape)
    objective = np.sum((x - y) ** 2) / 2 + lam * np.hypot(*differences(x)).sum()
    return float(1 - bound / objective)


def matrix(exact: Array, answer: Path) -> float:
    return float(np.linalg.norm(load(answer, "matrix") - exact) / np.linalg.norm(exact))


def table(exact: Array, rows: int, answer: Path) -> float:
    """Return the largest error in any cell; exact holds the lines that repeat."""
    got = load(answer, "columns").reshape(len(exact), rows // exact.shape[1], -1)
    if (np.isnan(got) != np.isnan(exact[:, None])).any():
        return float("inf")
    return float(np.nanmax(np.abs(got - exact[:, None])))


def appoint(task: str, folder: Path) -> tuple[Referee, float]:
    """Return the referee of the problem in folder, and the most that it accepts."""
    if task in ("svt", "fantope"):
        return partial(matrix, load(folder, "exact")), ERROR
    if task == "robustpca":
        return partial(matrix, load(folder, "exact")), GAP
    if task == "csv":
        rows, cols = shape(folder)
        return partial(table, load(folder, "exact").reshape(cols, -1), rows), ERROR
    x, lambdas = load_matrix(folder), load(folder, "lambdas")
    if task == "softimpute":
        return partial(completion, x.tocoo(), lambdas[0]), GAP
    if task == "sparsepca":
        return partial(sparse_pca, x, int(load(folder, "k")[0]), lambdas[0]), GAP
    if task == "denoise":
        return partial(image, x, lambdas[0], load(folder, "bound")[0]), IMAGE_GAP
    if task == "validation":
        return partial(
            validation, x, load(folder, "y"), lambdas, load(folder, "exact")
        ), GAP
    if task in ("logistic", "saga"):
        return partial(logistic, x, load(folder, "y"), lambdas[0]), GAP
    return partial(lasso, x, load(folder, "y"), lambdas), GAP
