"""Reads what a request names, as ours/data.ts does."""

import numpy as np

N_FEATURES = 20
TARGETS = {"adult.csv": "income", "diamonds.csv": "price", "telco.csv": "Churn"}


def read_normal(path):
    columns = np.fromfile(path).reshape(N_FEATURES + 1, -1)
    return np.ascontiguousarray(columns[:-1].T), (columns[-1] > 0).astype(int)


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
    if request.file:
        return read_real(request, encode)
    return *read_normal(request.path), *read_normal(request.testPath)
