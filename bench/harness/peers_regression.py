"""The Python peers of the regression rows, as a worker process.

Penalties are divided by n where the peer averages its loss.
"""

from pathlib import Path
from typing import Any

import celer
import numpy as np
import sklearn
from sklearn import linear_model, model_selection

from .files import load, load_columns, load_matrix
from .lars import lars_on_grid
from .serve import MANY, Solver, serve


def lasso(peer: str, folder: Path) -> Solver:
    x, y = load_columns(folder), load(folder, "y")
    alphas = load(folder, "lambdas") / len(y)

    def with_celer(tol: float) -> Any:
        options = {"alphas": alphas, "tol": tol, "max_iter": 1000, "prune": True}
        return celer.celer_path(x, y, "lasso", **options)[1]

    def with_sklearn(tol: float) -> Any:
        gram = peer == "sklearn-gram"
        options = {"alphas": alphas, "tol": tol, "max_iter": MANY, "copy_X": False}
        return linear_model.lasso_path(x, y, precompute=gram, **options)[1]

    def with_skglm(tol: float) -> Any:
        import skglm  # loads numba, which no other peer needs

        model = skglm.Lasso(alphas[0], tol=tol, max_iter=1000, fit_intercept=False)
        if len(alphas) == 1:
            return model.fit(x, y).coef_
        return model.path(x, y, alphas)[1]

    def with_lars(_: float) -> Any:
        return lars_on_grid(x, y, alphas, gram=peer == "lars-gram")[0]

    fits = {"celer": with_celer, "skglm": with_skglm}
    fit = with_lars if peer.startswith("lars") else fits.get(peer, with_sklearn)
    return lambda tol, _: {"beta": fit(tol).T}


def logistic(peer: str, folder: Path) -> Solver:
    x = (load_matrix if peer in ("liblinear", "saga") else load_columns)(folder)
    y, lam = load(folder, "y"), load(folder, "lambdas")[0]

    def with_celer(tol: float) -> Any:
        options = {"alphas": [lam], "tol": tol, "max_iter": 1000, "prune": True}
        return celer.celer_path(x, y, "logreg", use_PN=True, **options)[1]

    def with_skglm(tol: float) -> Any:
        import skglm

        options = {"tol": tol, "max_iter": 1000, "fit_intercept": False}
        return skglm.SparseLogisticRegression(lam / len(y), **options).fit(x, y).coef_

    def with_sklearn(tol: float) -> Any:
        options = {"tol": tol, "max_iter": MANY, "fit_intercept": False}
        model = linear_model.LogisticRegression(
            C=1 / lam, l1_ratio=1, solver=peer, random_state=0, **options
        )
        return model.fit(x, y).coef_

    fit = {"celer": with_celer, "skglm": with_skglm}.get(peer, with_sklearn)
    return lambda tol, _: {"beta": fit(tol)}


def saga(peer: str, folder: Path) -> Solver:
    return logistic(peer, folder)


def validation(peer: str, folder: Path) -> Solver:
    """LassoLarsCV takes no grid, so it is told how many knots reach the end of ours."""
    x, y = load_columns(folder), load(folder, "y")
    model = linear_model.LassoLarsCV(
        fit_intercept=False,
        max_iter=int(load(folder, "knots")[0]),
        precompute=peer == "lars-gram",
        cv=model_selection.PredefinedSplit(load(folder, "folds")),
    )

    def mean() -> Any:
        return model.mse_path_ @ np.bincount(load(folder, "folds").astype(int)) / len(y)

    def solve(*_: float) -> dict[str, Any]:
        model.fit(x, y)
        grid, best = model.cv_alphas_ * len(y), model.alphas_[-1] * len(y)
        return {"beta": model.coef_, "lambdas": best, "grid": grid, "mean": mean}

    return solve


if __name__ == "__main__":
    sklearn.set_config(assume_finite=True)
    serve(lasso, logistic, saga, validation)
