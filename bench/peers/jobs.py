"""The counterparts of the jobs in ours/. Only `run` is timed."""

import math
import pickle
import platform
from collections import namedtuple
from importlib import import_module
from pathlib import Path

import numpy as np
from data import read, write_digits
from models import CORES, peer_of

Work = namedtuple("Work", "run describe repeats", defaults=[lambda result: {}, 1])

RATES = [0.01, 0.02, 0.03, 0.05, 0.08, 0.12, 0.2, 0.3]
DEPTHS = [2, 3, 4, 5, 6]


def scored(name, value):
    return {"score": {"name": name, "value": float(value)}}


def predictions(model, X):
    return model.predict_proba(X) if hasattr(model, "predict_proba") else model.predict(X)


def score(request, yhat, y):
    if request.model.endswith("Regressor"):
        return scored("RMS", np.sqrt(np.mean((yhat - y) ** 2)))
    if request.shape == "digits" and yhat.ndim == 2:
        yhat = yhat.argmax(axis=1)
    if yhat.ndim == 1:
        return scored("error", np.mean(yhat != y))
    return scored("AUC", import_module("sklearn.metrics").roc_auc_score(y, yhat[:, 1]))


def kept_path(request):
    """Where `fit` leaves its model, to spare `predict` the training."""
    return Path(request.folder, f"{request.model}-{request.rows}.pickle")


def fit(request):
    X, y, X_test, y_test = read(request)
    model = peer_of(request.model, **request.peerOptions)

    def describe(fitted):
        if request.model == "RandomForestClassifier" and not (request.file or request.shape):
            kept_path(request).write_bytes(pickle.dumps(fitted))
        return score(request, predictions(fitted, X_test), y_test)

    return Work(lambda: model.fit(X, y), describe)


def predict(request):
    X, y, X_test, y_test = read(request)
    if kept_path(request).exists():
        with kept_path(request).open("rb") as file:
            model = pickle.load(file)
    else:
        model = peer_of(request.model).fit(X, y)
    return Work(lambda: predictions(model, X_test), lambda yhat: score(request, yhat, y_test))


def fit_and_predict(request):
    X, y, X_test, y_test = read(request)
    model = peer_of(request.model, **request.peerOptions)
    return Work(
        lambda: predictions(model.fit(X, y), X_test), lambda yhat: score(request, yhat, y_test)
    )


def one_row(request):
    from sklearn.impute import SimpleImputer
    from sklearn.pipeline import make_pipeline
    from sklearn.preprocessing import StandardScaler

    X, y, X_test, y_test = read(request)
    booster = peer_of("GradientBoostingClassifier", n_jobs=1)
    model = make_pipeline(SimpleImputer(strategy="median"), StandardScaler(), booster).fit(X, y)
    names = [f"x{j}" for j in range(X.shape[1])]
    rows = [dict(zip(names, values)) for values in X_test[: request.calls].tolist()]
    return Work(
        lambda: [model.predict_proba([[row[name] for name in names]])[0, 1] for row in rows],
        lambda _: score(request, predictions(model, X_test), y_test),
        len(rows),
    )


def residual(fitted, X):
    sample = X[:200]
    rebuilt = fitted.inverse_transform(fitted.transform(sample))
    return scored("residual", np.sum(np.square(sample - rebuilt)) / sample.shape[0])


def inertia(fitted, X):
    value = -fitted.score(X) / X.shape[0]
    return {**scored("inertia", value), "note": f"{fitted.n_iter_} iterations"}


DESCRIPTIONS = {
    "KMeans": inertia,
    "MiniBatchKMeans": inertia,
    "PCA": residual,
    "TSVDTransformer": residual,
    "GaussianMixtureClusterer": lambda fitted, _: {
        **scored("−log likelihood", -fitted.lower_bound_),
        "note": f"{fitted.n_iter_} iterations",
    },
    "DBSCAN": lambda fitted, _: scored("noise", np.sum(fitted.labels_ == -1)),
    "LOFDetector": lambda fitted, _: scored("mean factor", -fitted.negative_outlier_factor_.mean()),
}


def unsupervised(request):
    X, _, X_test, _ = read(request)
    model = peer_of(request.model, **request.peerOptions)
    return Work(lambda: model.fit(X), lambda fitted: DESCRIPTIONS[request.model](fitted, X_test))


def sweep(request):
    X, y, X_test, _ = read(request)
    model = peer_of(request.model, **request.peerOptions)
    if request.model in ["ComplementNBClassifier", "MultinomialNBClassifier"]:
        X, X_test = abs(X), abs(X_test)
    if "Count" in request.model:
        y = np.floor(abs(y))
    if hasattr(model, "fit_resample"):
        y[: len(y) // 2] = 0
        return Work(lambda: model.fit_resample(X, y))
    if request.model == "GaussianProcessRegressor":
        from sklearn.gaussian_process.kernels import RBF, WhiteKernel

        model.set_params(kernel=1 * RBF(np.sqrt(X.shape[1])) + WhiteKernel(0.1), normalize_y=True)
    if request.model in ["Standardizer", "RobustScaler"] and request.shape == "text":
        model.set_params(**{"with_mean" if request.model == "Standardizer" else "with_centering": False})
    uses = [name for name in ["predict_proba", "predict", "transform"] if hasattr(model, name)]
    return Work(lambda: [getattr(model.fit(X, y), name)(X_test) for name in uses[:1]] or model.fit(X, y))


def product(request):
    a = np.sin(np.arange(request.rows**2, dtype=float)).reshape(request.rows, -1)
    b = a.copy()
    return Work(lambda: a @ b)


def pca(request):
    X, _, X_test, _ = read(request)
    model = peer_of("PCA")

    def describe(fitted):
        return scored("residual", np.sum(fitted.transform(X_test)[:, 10:] ** 2) / len(X_test))

    return Work(lambda: model.fit(X), describe)


def search(request):
    from sklearn.compose import make_column_selector, make_column_transformer
    from sklearn.impute import SimpleImputer
    from sklearn.model_selection import RandomizedSearchCV, StratifiedKFold
    from sklearn.pipeline import Pipeline
    from sklearn.preprocessing import OneHotEncoder

    X, y, X_test, y_test = read(request, encode=False)
    encode = make_column_transformer(
        (OneHotEncoder(handle_unknown="ignore"), make_column_selector(dtype_include=object)),
        remainder=SimpleImputer(strategy="median"),
        sparse_threshold=0,
    )
    booster = peer_of("GradientBoostingClassifier", n_jobs=1)
    rates = RATES[: math.ceil(len(RATES) * request.scale)]
    model = RandomizedSearchCV(
        Pipeline([("encode", encode), ("booster", booster)]),
        {"booster__learning_rate": rates, "booster__max_depth": DEPTHS},
        n_iter=len(rates) * len(DEPTHS),
        scoring="roc_auc",
        cv=StratifiedKFold(6, shuffle=True, random_state=0),
        n_jobs=CORES,
        random_state=0,
        error_score="raise",
    )
    return Work(
        lambda: model.fit(X, y), lambda fitted: score(request, predictions(fitted, X_test), y_test)
    )


def csv(request):
    import pandas as pd

    return Work(lambda: pd.read_csv(request.path))


def network(request):
    """The graph of ours/network.ts, on Dask's faster, single-threaded scheduler."""
    import dask

    def run():
        n = request.rows
        graph = {("y", 0): np.full(10, 0.5), ("y", 1): np.full(10, 1.5)}
        for k in range(2, n + 1):
            graph["y", k] = (lambda a, b: 0.7 * a + 0.3 * b, ("y", k - 1), ("y", k - 2))
        graph["wide"] = (sum, [("y", k) for k in range(0, n + 1, 2)])
        return dask.get(graph, ("y", n) if request.kind == "deep" else "wide")

    return Work(run)


def versions(_request):
    names = {"sklearn": "scikit-learn", "xgboost": "XGBoost", "pandas": "pandas", "dask": "Dask"}
    found = [f"{name} {import_module(module).__version__}" for module, name in names.items()]
    note = ", ".join([f"Python {platform.python_version()}", *found])
    return Work(lambda: None, lambda _: {"note": note})


JOBS = {
    "fit": fit,
    "predict": predict,
    "fitAndPredict": fit_and_predict,
    "oneRow": one_row,
    "unsupervised": unsupervised,
    "writeDigits": lambda request: Work(lambda: write_digits(request.folder)),
    "pca": pca,
    "product": product,
    "sweep": sweep,
    "search": search,
    "csv": csv,
    "network": network,
    "versions": versions,
}
