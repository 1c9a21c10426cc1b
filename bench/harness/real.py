"""Problems made from the embedded data, each written to a folder."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from PIL import Image
from sklearn.preprocessing import PolynomialFeatures, minmax_scale, scale

from .files import Array, load, load_matrix, save, save_matrix
from .lars import lars_on_grid
from .variation import lower_bound

DATA = Path(__file__).parents[2] / "datasets" / "data"

Data = Callable[[], tuple[Array, Array]]  # X and y


def _digits() -> tuple[Array, Array]:
    table = np.loadtxt(DATA / "digits.csv.gz", delimiter=",")
    return table[:, :64], table[:, 64]


def _photograph() -> Array:
    return np.asarray(Image.open(DATA / "camera.png")) / 255


def _patches(side: int, count: int) -> Array:
    """Return square patches of the photograph, from random places, as rows."""
    windows = sliding_window_view(_photograph(), (side, side))
    places = np.random.default_rng(0).choice(len(windows) ** 2, count, replace=False)
    patches: Array = windows[np.divmod(places, len(windows))].reshape(count, -1)
    return patches


def _products(x: Array, degree: int) -> Array:
    products: Array = PolynomialFeatures(degree, include_bias=False).fit_transform(x)
    return products


def _standardized(x: Array) -> Array:
    """Return the columns that vary, with mean 0 and variance 1."""
    return np.ascontiguousarray(scale(x[:, np.ptp(x, axis=0) > 0]))


def digit_coding() -> tuple[Array, Array]:
    images = _digits()[0]
    return images[1:].T, images[0]


def patch_coding() -> tuple[Array, Array]:
    """The patch of most contrast, by the others: the shape of gene expression data."""
    patches = _patches(6, 3001)
    chosen = patches.std(axis=1).argmax()
    return np.delete(patches, chosen, axis=0).T, patches[chosen]


def diabetes() -> tuple[Array, Array]:
    """Sex has two values, so products with its square would repeat others."""
    raw = minmax_scale(np.loadtxt(DATA / "diabetes_data_raw.csv.gz"), (-1, 1))
    products = PolynomialFeatures(4, include_bias=False).fit(raw)
    x = products.transform(raw)[:, products.powers_[:, 1] < 2]
    return x, np.loadtxt(DATA / "diabetes_target.csv.gz")


def cancer() -> tuple[Array, Array]:
    table = np.loadtxt(DATA / "breast_cancer.csv.gz", delimiter=",", skiprows=1)
    return _products(minmax_scale(table[:, :30], (-1, 1)), 2), table[:, 30]


def pixels() -> tuple[Array, Array]:
    images, digits = _digits()
    return _products(images, 2), digits


def camera() -> tuple[Array, Array]:
    patches, middle = _patches(15, 10_000), 15 * 15 // 2
    return np.delete(patches, middle, axis=1), patches[:, middle]


def path(folder: Path, data: Data) -> None:
    """Write X standardised, y centred, and 100 penalties down to λmax/100."""
    x, y = data()
    x, y = _standardized(x), y - y.mean()
    largest = np.abs(x.T @ y).max()
    save_matrix(folder, x)
    save(folder, y=y, lambdas=np.geomspace(largest, largest / 100, 100))


def validation(folder: Path, data: Data) -> None:
    """Write a path, ten folds, and the exact mean error of a held-out row at each λ."""
    path(folder, data)
    x, y, lambdas = load_matrix(folder), load(folder, "y"), load(folder, "lambdas")
    folds = np.random.default_rng(0).permutation(len(y)) % 10
    errors, most = np.zeros(len(lambdas)), 0
    for held in folds == np.arange(10)[:, None]:
        betas, knots = lars_on_grid(x[~held], y[~held], lambdas / len(y), gram=False)
        errors += np.sum((y[held, None] - x[held] @ betas) ** 2, axis=0)
        most = max(most, knots)
    save(folder, folds=folds, exact=errors / len(y), knots=most + 1)


def large_digits(folder: Path) -> None:
    """Write the centred images, whether each is of 5 or more, and λmax/100."""
    images, digits = _digits()
    x, y = (images - images.mean(axis=0)) / 16, np.where(digits >= 5, 1.0, -1.0)
    save_matrix(folder, x)
    save(folder, y=y, lambdas=np.abs(x.T @ y).max() / 2 / 100)


def correlations(folder: Path, count: int, *, k: int, lam: float) -> None:
    """Write the correlations of the first images. As with genes, they outnumber the samples."""
    save_matrix(folder, np.corrcoef(_digits()[0][:count]))
    save(folder, k=k, lambdas=lam)


def noisy_photograph(folder: Path, *, noise: float, lam: float) -> None:
    y = _photograph() + noise * np.random.default_rng(0).standard_normal((512, 512))
    save_matrix(folder, y)
    save(folder, lambdas=lam, bound=lower_bound(y, lam, 1500))
