"""Seeded problems, each written to a folder."""

from pathlib import Path
from typing import Any

import numpy as np
from scipy import signal, sparse
from scipy.sparse.linalg import svds

from .files import Array, entries, save, save_matrix

CORRELATION = 0.6
SIGNAL_TO_NOISE = 3.0


def _noisy(rng: np.random.Generator, clean: Array) -> Array:
    noise = rng.standard_normal(clean.shape)
    noise *= np.linalg.norm(clean) / (SIGNAL_TO_NOISE * np.linalg.norm(noise))
    noise += clean
    return noise


def _correlated(rng: np.random.Generator, n: int, p: int) -> Array:
    """Return Gaussian rows of unit variance with AR(1) correlation."""
    innovation = np.sqrt(1 - CORRELATION**2)
    x = np.empty((n, p))
    for block in np.array_split(x, max(1, n * p // 2**20)):
        rng.standard_normal(out=block)
        block[:, :1] /= innovation
        block[:] = signal.lfilter([innovation], [1, -CORRELATION], block)
    return x


def _scattered(rng: np.random.Generator, n: int, p: int, density: float) -> Any:
    """Return a matrix in which each entry is Gaussian with the given probability."""
    gaps = rng.geometric(density, int(1.02 * n * p * density) + 100)
    places = np.cumsum(gaps) - 1
    places = places[places < n * p]
    starts = np.searchsorted(places, n * np.arange(p + 1))
    values = rng.standard_normal(len(places))
    return sparse.csc_matrix((values, places % n, starts), (n, p))


def regression(
    folder: Path,
    n: int,
    p: int,
    *,
    divisor: float,
    support: int = 100,
    count: int = 1,
    density: float = 1.0,
    labels: bool = False,
) -> None:
    """Write X, y and count penalties, the last of them λmax/divisor."""
    rng = np.random.default_rng(0)
    x = _correlated(rng, n, p) if density == 1 else _scattered(rng, n, p, density)
    truth = np.zeros(p)
    truth[rng.choice(p, support, replace=False)] = rng.standard_normal(support)
    y = _noisy(rng, x @ truth)
    if labels:
        y = np.sign(y)
    largest = np.abs(x.T @ y).max() / (2 if labels else 1)
    save_matrix(folder, x)
    save(folder, y=y, lambdas=np.geomspace(largest / divisor, largest, count)[::-1])


def thresholding(folder: Path, n: int, *, survivors: int, planted: bool) -> None:
    """Write a matrix, a threshold that leaves the survivors, and the exact answer."""
    rng = np.random.default_rng(0)
    if planted:
        left, right = rng.standard_normal((2, n, survivors))
        b = _noisy(rng, left @ right.T)
    else:
        b = rng.standard_normal((n, n))
    u, s, vt = np.linalg.svd(b)
    tau = (s[survivors - 1] + s[survivors]) / 2
    save_matrix(folder, b)
    save(folder, tau=tau, rank=survivors, exact=(u * np.maximum(s - tau, 0)) @ vt)


def capped_simplex(values: Array, k: int) -> Array:
    """Return clip(values - θ, 0, 1) for the θ that makes it sum to k."""
    low, high = values.min() - 1, values.max()
    for _ in range(64):
        middle = (low + high) / 2
        if np.clip(values - middle, 0, 1).sum() > k:
            low = middle
        else:
            high = middle
    weights: Array = np.clip(values - high, 0, 1)
    return weights


def wishart(folder: Path, n: int, *, k: int) -> None:
    """Write GᵀG/n for a square Gaussian G, and its exact Fantope projection."""
    g = np.random.default_rng(0).standard_normal((n, n))
    s = g.T @ g / n
    values, vectors = np.linalg.eigh(s)
    weights = capped_simplex(values, k)
    save_matrix(folder, s)
    exact = (vectors * weights) @ vectors.T
    save(folder, k=k, rank=np.count_nonzero(weights), exact=exact)


def completion(folder: Path, n: int, p: int, *, rank: int, density: float) -> None:
    """Write noisy entries of a low-rank matrix, and the penalty λmax/3."""
    rng = np.random.default_rng(0)
    y = _scattered(rng, n, p, density)
    left, right = rng.standard_normal((n, rank)), rng.standard_normal((p, rank))
    y.data = _noisy(rng, entries(left, right, y.indices, y.tocoo().col))
    largest = svds(y, k=1, tol=1e-2, rng=0, return_singular_vectors=False)[0]
    save_matrix(folder, y)
    save(folder, lambdas=largest / 3, rank=rank)


def corrupted(folder: Path, n: int, *, rank: int, share: float) -> None:
    """Write a low-rank matrix with a share of gross errors, and the matrix without.

    At λ = 1/√n that is the exact answer (Candès, Li, Ma and Wright 2011).
    """
    rng = np.random.default_rng(0)
    left, right = rng.standard_normal((2, n, rank)) / np.sqrt(n)
    errors = rng.choice([0, -1, 1], (n, n), p=[1 - share, share / 2, share / 2])
    save_matrix(folder, left @ right.T + errors)
    save(folder, lambdas=n**-0.5, exact=left @ right.T)


def table(folder: Path, megabytes: int) -> None:
    """Write a CSV file of a label and 16 numeric columns, and those columns.

    The columns hold counts, prices, six-place decimals and full-precision
    numbers; one cell in fifty of the last is empty. The lines repeat every 10 MB.
    """
    rng = np.random.default_rng(0)
    n = 57_000
    block = np.hstack(
        [
            rng.integers(0, 100_000, (n, 4)),
            rng.lognormal(4, 1, (n, 4)).round(2),
            rng.standard_normal((n, 4)).round(6),
            rng.standard_normal((n, 4)),
        ]
    )
    block[rng.random(n) < 0.02, -1] = np.nan
    layout = "group {}" + ",{:.0f}" * 4 + ",{:.2f}" * 4 + ",{:.6f}" * 4 + ",{!r}" * 4
    labelled = zip(rng.integers(0, 50, n), block.tolist(), strict=True)
    lines = "".join(layout.format(label, *row) + "\n" for label, row in labelled)
    body = lines.replace("nan", "").encode()
    copies = round(megabytes * 1e6 / len(body))
    with (folder / "table.csv").open("wb") as out:
        out.write(("label" + "".join(f",x{j}" for j in range(16)) + "\n").encode())
        out.writelines([body] * copies)
    save(folder, shape=(n * copies, 16), exact=block.T)
