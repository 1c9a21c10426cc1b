"""The workloads, their peers and their targets."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from . import problems, real


@dataclass(frozen=True)
class Peer:
    key: str  # as its worker knows it
    name: str
    start: int | None = None  # the search begins at 10**-start; None: no tolerance
    hinted: bool = False  # it is told part of the answer, so it sets no headline
    program: str = "regression"  # see programs.py


@dataclass(frozen=True)
class Row:
    key: str
    title: str
    task: str
    make: Callable[[Path, int], None]  # given a folder and a multiple of the size
    peers: tuple[Peer, ...]
    target: float  # peer's time over ours
    goal: float | None = None
    grows: str = ""  # what the tenfold check multiplies, if it takes this row
    memory: bool = False  # whether the row is in the memory table
    start: int | None = None  # as for a Peer, if optkit's Tol does not bound the gap


_glmnet = partial(Peer, start=13, program="glmnet")
_adelie = partial(Peer, start=13, program="adelie")
_matrix = partial(Peer, program="matrix")

CELER = Peer("celer", "celer", 6)
SKGLM = Peer("skglm", "skglm", 6)
SKLEARN = Peer("sklearn", "scikit-learn", 6)
SKLEARN_GRAM = Peer("sklearn-gram", "scikit-learn, Gram", 6)
LARS = Peer("lars", "scikit-learn, LARS")
LARS_GRAM = Peer("lars-gram", "scikit-learn, LARS with Gram")
GLMNET = _glmnet("glmnet", "glmnet")
GLMNET_PATH = _glmnet("glmnet-path", "glmnet, 10-step path")
GLMNET_GRAM = _glmnet("glmnet-gram", "glmnet, covariance")
ADELIE = _adelie("adelie", "adelie")
ADELIE_PATH = _adelie("adelie-path", "adelie, 10-step path")
ADELIE_GRAM = _adelie("adelie-gram", "adelie, covariance")
SVD = _matrix("numpy", "NumPy SVD")
PROPACK = _matrix("svds", "SciPy svds, told the rank", hinted=True)

_PATH_PEERS = LARS, LARS_GRAM, ADELIE, GLMNET, GLMNET_GRAM, CELER, SKGLM, SKLEARN
_TALL_PATH_PEERS = *_PATH_PEERS, SKLEARN_GRAM, ADELIE_GRAM
_VALIDATORS = (
    Peer("lars", "LassoLarsCV"),
    Peer("lars-gram", "LassoLarsCV with Gram"),
    _glmnet("glmnet", "cv.glmnet"),
    _glmnet("glmnet-gram", "cv.glmnet, covariance"),
)

_twentieth = partial(problems.regression, divisor=20)


def _path(key: str, title: str, data: real.Data, *, tall: bool = False) -> Row:
    peers = _TALL_PATH_PEERS if tall else _PATH_PEERS
    title = f"path: {title}"
    return Row(key, title, "lasso", lambda to, _: real.path(to, data), peers, 3, 5)


def _validation(key: str, title: str, data: real.Data) -> Row:
    def make(to: Path, _: int) -> None:
        real.validation(to, data)

    return Row(key, f"10-fold CV: {title}", "validation", make, _VALIDATORS, 3, 10)


ROWS = (
    Row(
        "wide",
        "lasso 1000×10000, 100 true nonzeros, λmax/20",
        "lasso",
        lambda to, times: _twentieth(to, 1000, 10_000 * times),
        (
            CELER,
            SKGLM,
            SKLEARN,
            LARS,
            LARS_GRAM,
            GLMNET,
            GLMNET_PATH,
            ADELIE,
            ADELIE_PATH,
        ),
        target=4,
        goal=5,
        grows="columns",
        memory=True,
    ),
    Row(
        "tall",
        "lasso 50000×500, λmax/100",
        "lasso",
        lambda to, times: problems.regression(to, 50_000 * times, 500, divisor=100),
        (
            SKLEARN_GRAM,
            LARS_GRAM,
            LARS,
            SKLEARN,
            CELER,
            SKGLM,
            GLMNET,
            GLMNET_GRAM,
            ADELIE,
            ADELIE_GRAM,
        ),
        target=2.5,
        goal=5,
        grows="rows",
        memory=True,
    ),
    Row(
        "path",
        "path: Gaussian data, 500×5000",
        "lasso",
        lambda to, _: problems.regression(to, 500, 5000, divisor=100, count=100),
        _PATH_PEERS,
        target=2,
        goal=5,
    ),
    _path("path-digits", "one digit coded by the others, 64×1796", real.digit_coding),
    _path("path-patches", "one patch coded by others, 36×3000", real.patch_coding),
    _path("path-diabetes", "diabetes, products to degree 4, 442×934", real.diabetes),
    _path(
        "path-cancer",
        "breast cancer, products to degree 2, 569×495",
        real.cancer,
        tall=True,
    ),
    _path(
        "path-pixels",
        "a digit from products of pixels, 1797×1816",
        real.pixels,
        tall=True,
    ),
    _path(
        "path-camera", "a pixel from its neighbours, 10000×224", real.camera, tall=True
    ),
    _validation("cv-digits", "one digit coded by the others", real.digit_coding),
    _validation("cv-diabetes", "diabetes, products to degree 4", real.diabetes),
    _validation("cv-camera", "a pixel from its neighbours", real.camera),
    Row(
        "logistic",
        "logistic 2000×5000, λmax/20",
        "logistic",
        lambda to, _: _twentieth(to, 2000, 5000, labels=True),
        (
            GLMNET,
            GLMNET_PATH,
            ADELIE,
            ADELIE_PATH,
            CELER,
            SKGLM,
            Peer("liblinear", "scikit-learn", 5),
        ),
        target=2,
        goal=5,
    ),
    Row(
        "sparse",
        "sparse lasso 20000×200000, density 0.1%, λmax/20",
        "lasso",
        lambda to, times: _twentieth(
            to, 20_000, 200_000 * times, support=1000, density=0.001
        ),
        (CELER, SKGLM, SKLEARN, GLMNET, GLMNET_PATH, ADELIE, ADELIE_PATH),
        target=1.5,
        goal=3,
        grows="columns",
    ),
    Row(
        "svt-20",
        "SVT 1000×1000, 20 values survive (rank 20 plus noise)",
        "svt",
        lambda to, _: problems.thresholding(to, 1000, survivors=20, planted=True),
        (SVD, PROPACK),
        target=3,
        goal=10,
    ),
    Row(
        "svt-20-flat",
        "SVT 1000×1000, 20 values survive (pure noise)",
        "svt",
        lambda to, _: problems.thresholding(to, 1000, survivors=20, planted=False),
        (SVD, PROPACK),
        target=3,
        goal=10,
    ),
    Row(
        "svt-half",
        "SVT 1000×1000, half survive",
        "svt",
        lambda to, _: problems.thresholding(to, 1000, survivors=500, planted=False),
        (SVD,),
        target=0.5,
        goal=1.5,
    ),
    Row(
        "fantope",
        "Fantope projection 1000×1000, k=5, Wishart",
        "fantope",
        lambda to, _: problems.wishart(to, 1000, k=5),
        (
            _matrix("numpy", "NumPy eigh"),
            _matrix("subset", "SciPy eigh, told the rank", hinted=True),
        ),
        target=1,
        goal=4,
    ),
    Row(
        "softimpute",
        "soft-impute 20000×10000, rank 10, 2M entries",
        "softimpute",
        lambda to, times: problems.completion(
            to, 20_000 * times, 10_000, rank=10, density=0.01
        ),
        (_matrix("svds", "SciPy svds", 5),),
        target=2,
        goal=5,
        grows="rows",
        memory=True,
    ),
    Row(
        "sparsepca",
        "sparse PCA of the correlations of 200 digits, k=3",
        "sparsepca",
        lambda to, _: real.correlations(to, 200, k=3, lam=0.5),
        (Peer("released", "optkit 42bd351", program="released"),),
        target=4,
        goal=10,
    ),
    Row(
        "robustpca",
        "robust PCA 500×500, rank 25, 5% gross errors",
        "robustpca",
        lambda to, _: problems.corrupted(to, 500, rank=25, share=0.05),
        (_matrix("numpy", "NumPy inexact ALM", 7),),
        target=3,
        goal=6,
    ),
    Row(
        "denoise",
        "total-variation denoising 512×512",
        "denoise",
        lambda to, _: real.noisy_photograph(to, noise=0.1, lam=0.1),
        (_matrix("pyproximal", "pyproximal", 6), _matrix("skimage", "scikit-image", 9)),
        target=3,
        goal=10,
    ),
    Row(
        "saga",
        "SAGA, logistic lasso on the digits, 1797×64, λmax/100",
        "saga",
        lambda to, _: real.large_digits(to),
        (Peer("saga", "scikit-learn SAGA", 6),),
        target=1.5,
        goal=3,
        start=6,
    ),
    Row(
        "csv",
        "read a 100 MB CSV file",
        "csv",
        lambda to, times: problems.table(to, 100 * times),
        (_matrix("pandas", "pandas.read_csv"),),
        target=1,
        grows="lines",
        memory=True,
    ),
)
