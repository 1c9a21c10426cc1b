"""Write sklearn.txt, to which the tests hold the conversions in docs/lambda.md.

From this folder: python sklearn_values.py > sklearn.txt
"""

# mypy: disable-error-code="import-untyped, import-not-found"
from collections.abc import Iterable

import sklearn
from sklearn import datasets, linear_model, model_selection, preprocessing


def put(name: str, values: Iterable[float]) -> None:
    """Print one named line of numbers."""
    print(name, *(f"{v:.12g}" for v in values))


def main() -> None:
    """Fit each model and print its intercept and coefficients."""
    x, y = datasets.load_diabetes(return_X_y=True, scaled=False)
    z, benign = datasets.load_breast_cancer(return_X_y=True)
    scaled = preprocessing.scale(z)
    tight = {"tol": 1e-13, "max_iter": 1_000_000}

    print("# scikit-learn", sklearn.__version__)
    for name, model in {
        "lasso": linear_model.Lasso(alpha=20, **tight),
        "lasso-plain": linear_model.Lasso(alpha=20, fit_intercept=False, **tight),
        "net": linear_model.ElasticNet(alpha=20, l1_ratio=0.4, **tight),
        "ridge": linear_model.Ridge(alpha=300),
    }.items():
        model.fit(x, y)
        put(name, [model.intercept_, *model.coef_])
    for name, ratio in {"logistic": 1.0, "logistic-net": 0.4}.items():
        model = linear_model.LogisticRegression(
            C=0.1, l1_ratio=ratio, solver="saga", random_state=0, **tight
        ).fit(scaled, 1 - benign)
        put(name, [*model.intercept_, *model.coef_[0]])

    # Two folds of equal size, so that weighting folds by size changes nothing.
    folds = model_selection.PredefinedSplit([i % 2 for i in range(len(y))])
    alphas = [400 / 2**k for k in range(10)]
    cv = linear_model.LassoCV(alphas=alphas, cv=folds, **tight).fit(x, y)
    put("cv-mean", cv.mse_path_.mean(axis=1))


if __name__ == "__main__":
    main()
