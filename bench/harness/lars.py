"""The exact lasso path, which is both a peer and the referee of cross-validation."""

import numpy as np
from sklearn.linear_model import lars_path

from .files import Array

KNOTS = 2000  # LARS allocates for as many; the referee sees a shortfall


def lars_on_grid(x: Array, y: Array, alphas: Array, *, gram: bool) -> tuple[Array, int]:
    """Return a column of coefficients for each λ/n, and the knots that were passed.

    The path is linear between its knots, so the grid is read off exactly.
    """
    options = {"method": "lasso", "alpha_min": alphas[-1], "max_iter": KNOTS}
    products = {"Gram": x.T @ x, "Xy": x.T @ y, "copy_Gram": False} if gram else {}
    knots, _, betas = lars_path(x, y, **products, **options)
    place = np.interp(alphas, knots[::-1], np.arange(len(knots))[::-1])
    before = np.minimum(place.astype(int), len(knots) - 2)
    share = place - before
    return betas[:, before] * (1 - share) + betas[:, before + 1] * share, len(knots)
