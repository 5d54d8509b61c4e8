"""Reads what a request names, as ours/data.ts does."""

import numpy as np

N_FEATURES = 20
N_LEVELS = 1000
TARGETS = {"adult.csv": "income", "diamonds.csv": "price", "telco.csv": "Churn"}


def read_normal(path):
    columns = np.fromfile(path).reshape(N_FEATURES + 1, -1)
    return np.ascontiguousarray(columns[:-1].T), (columns[-1] > 0).astype(int)


def read_shape(request, path):
    """A file of generate-shapes.ts."""
    with open(path, "rb") as file:
        rows, width, count, _ = np.fromfile(file, np.int32, 4)
        response = np.fromfile(file, float, rows)
        values = np.fromfile(file, float, count)
        indices = np.fromfile(file, np.int32)
    if request.shape == "text":
        from scipy.sparse import csr_matrix

        X = csr_matrix((values, indices[:count], indices[count:]), shape=(rows, width))
    else:
        X = np.ascontiguousarray(values.reshape(width, rows).T)
    if request.shape == "levels":
        from scipy.sparse import csr_matrix, hstack

        ones = (np.ones(rows), X[:, 0].astype(int), np.arange(rows + 1))
        X = hstack([csr_matrix(ones, shape=(rows, N_LEVELS)), X[:, 1:]], format="csr")
    if request.model.endswith(("Regressor", "SVR")):
        return X, response
    return X, (response if request.shape == "digits" else response > 0).astype(int)


def write_digits(folder):
    """scikit-learn's digits, in the format of generate-shapes.ts, with every fifth row held out."""
    from sklearn.datasets import load_digits

    X, y = load_digits(return_X_y=True)
    held = np.arange(len(y)) % 5 == 0
    for part, rows in {"train": ~held, "test": held}.items():
        header = np.array([*X[rows].shape, X[rows].size, 0], np.int32)
        with open(f"{folder}/digits-{part}", "wb") as file:
            file.writelines(array.tobytes() for array in [header, y[rows].astype(float), X[rows].T])


def read_real(request, encode):
    import pandas as pd

    frame = pd.read_csv(request.path, skipinitialspace=True)
    frame = frame.drop(columns="customerID", errors="ignore")[: int(len(frame) * request.scale)]
    y = frame.pop(TARGETS[request.file]).to_numpy()
    if y.dtype == object:
        y = np.unique(y, return_inverse=True)[1]
    X = pd.get_dummies(frame).to_numpy(float) if encode else frame
    held = np.arange(len(y)) % 5 == 0
    return X[~held], y[~held], X[held], y[held]


def read(request, encode=True):
    """Features and target to train on, then those held out."""
    if request.shape:
        return *read_shape(request, request.path), *read_shape(request, request.testPath)
    if request.file:
        return read_real(request, encode)
    return *read_normal(request.path), *read_normal(request.testPath)
