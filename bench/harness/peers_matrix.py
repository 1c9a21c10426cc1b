"""The Python peers of the rows that start from one matrix, as a worker process."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import scipy.linalg
from scipy.sparse.linalg import svds

from .files import Array, load, load_matrix
from .problems import capped_simplex
from .serve import MANY, Solver, serve
from .softimpute import soft_impute


def svt(peer: str, folder: Path) -> Solver:
    b, tau = load_matrix(folder), load(folder, "tau")[0]
    rank = int(load(folder, "rank")[0])

    def solve(*_: float) -> dict[str, Array]:
        if peer == "numpy":
            u, s, vt = np.linalg.svd(b, full_matrices=False)
        else:
            u, s, vt = svds(b, k=rank, solver="propack", maxiter=len(b), rng=0)
        keep = s > tau
        return {"matrix": (u[:, keep] * (s[keep] - tau)) @ vt[keep]}

    return solve


def fantope(peer: str, folder: Path) -> Solver:
    s, k = load_matrix(folder), int(load(folder, "k")[0])
    top = (len(s) - int(load(folder, "rank")[0]), len(s) - 1)

    def solve(*_: float) -> dict[str, Array]:
        if peer == "numpy":
            values, vectors = np.linalg.eigh(s)
        else:
            values, vectors = scipy.linalg.eigh(s, subset_by_index=top)
        weights = capped_simplex(values, k)
        root = vectors[:, weights > 0] * np.sqrt(weights[weights > 0])
        return {"matrix": root @ root.T}

    return solve


def softimpute(_: str, folder: Path) -> Solver:
    y, lam = load_matrix(folder).tocsr(), load(folder, "lambdas")[0]
    rank = int(load(folder, "rank")[0])
    return lambda tol, _: soft_impute(y, lam, rank, tol)


def robustpca(_: str, folder: Path) -> Solver:
    """The inexact augmented Lagrangian method, with its authors' constants.

    Lin, Chen and Ma (2010), Algorithm 5.
    """
    m, lam = load_matrix(folder), load(folder, "lambdas")[0]

    def solve(tol: float, _: int) -> dict[str, Array]:
        top, size = np.linalg.norm(m, 2), np.linalg.norm(m)
        y, low, mu = m / max(top, np.abs(m).max() / lam), np.zeros_like(m), 1.25 / top
        for _ in range(MANY):
            shifted = m + y / mu
            rest = shifted - low
            spikes = rest - rest.clip(-lam / mu, lam / mu)
            u, s, vt = np.linalg.svd(shifted - spikes, full_matrices=False)
            keep = s > 1 / mu
            low = (u[:, keep] * (s[keep] - 1 / mu)) @ vt[keep]
            misfit = m - low - spikes
            if np.linalg.norm(misfit) <= tol * size:
                break
            y += mu * misfit
            mu = min(1.5 * mu, 1.25e7 / top)
        return {"matrix": low}

    return solve


def denoise(peer: str, folder: Path) -> Solver:
    """Neither peer stops on a gap, so the tolerance stands for a number of steps."""
    from pyproximal import TV
    from skimage.restoration import denoise_tv_chambolle

    y, lam = load_matrix(folder), load(folder, "lambdas")[0]

    def solve(tol: float, _: int) -> dict[str, Array]:
        steps = round(
            10 * tol**-0.25
        )  # each tolerance of the search adds about a fifth
        if peer == "skimage":
            return {"matrix": denoise_tv_chambolle(y, lam, eps=0, max_num_iter=steps)}
        return {"matrix": TV(y.shape, lam, niter=steps, rtol=0).prox(y.ravel(), 1)}

    return solve


def csv(_: str, folder: Path) -> Solver:
    def solve(*_: float) -> dict[str, Any]:
        table = pd.read_csv(folder / "table.csv")
        return {"columns": lambda: table.drop(columns="label").to_numpy().T}

    return solve


if __name__ == "__main__":
    serve(svt, fantope, softimpute, robustpca, denoise, csv)
