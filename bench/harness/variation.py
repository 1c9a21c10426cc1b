"""Total-variation denoising: ½‖x − y‖² + λΣ‖(Dx)ᵢ‖, and a bound on its optimum."""

import numpy as np

from .files import Array


def differences(x: Array) -> Array:
    """Return Dx: the steps down and to the right, which are zero at the far edges."""
    return np.stack([np.diff(x, axis=0, append=x[-1:]), np.diff(x, append=x[:, -1:])])


def _divergence(p: Array) -> Array:
    """Return −Dᵀp, for a p that is zero where Dx is."""
    total: Array = np.diff(p[0], axis=0, prepend=0) + np.diff(p[1], prepend=0)
    return total


def lower_bound(y: Array, lam: float, steps: int) -> float:
    """Return the dual's value after so many steps of accelerated projected gradient."""
    p = ahead = np.zeros((2, *y.shape))
    for k in range(steps):
        new = ahead + differences(y + _divergence(ahead)) / 8
        new *= lam / np.maximum(lam, np.sqrt(new[0] ** 2 + new[1] ** 2))
        p, ahead = new, new + k / (k + 3) * (new - p)
    return float(np.sum(y**2) - np.sum((y + _divergence(p)) ** 2)) / 2
