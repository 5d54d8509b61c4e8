"""Prints, as JSON, what scikit-learn makes of the OpenML replies that it ships for its own tests."""

import gzip
import json
import pathlib
import warnings

import pandas as pd
import sklearn.datasets
from sklearn.datasets._arff_parser import load_arff_from_gzip_file

warnings.simplefilter("ignore")


def reply(path):
    return json.loads(gzip.decompress(path.read_bytes()))


def cells(frame):
    return {name: [None if pd.isna(x) else x for x in frame[name].tolist()] for name in frame}


def load(folder):
    """Calls the parser behind fetch_openml, which needs no network."""
    number = int(folder.name[3:])
    description = reply(folder / f"api-v1-jd-{number}.json.gz")["data_set_description"]
    features = reply(folder / f"api-v1-jdf-{number}.json.gz")["data_features"]["feature"]
    arff = folder / f"data-v1-dl-{description['file_id']}.arff.gz"
    roles = ["is_target", "is_ignore", "is_row_identifier"]
    inputs = [f["name"] for f in features if all(f[role] != "true" for role in roles)]
    targets = [f["name"] for f in features if f["is_target"] == "true"]
    is_sparse = description["format"].lower() == "sparse_arff"
    with gzip.open(arff) as file:
        X, y, frame, _ = load_arff_from_gzip_file(
            file, "liac-arff", "sparse" if is_sparse else "pandas",
            {f["name"]: f for f in features}, inputs, targets,
        )
    if is_sparse:
        frame = pd.DataFrame(X.toarray(), columns=inputs).assign(**{targets[0]: y})
    return {
        "id": number, "description": description, "arff": str(arff),
        "inputs": inputs, "targets": targets, "cells": cells(frame),
    }


root = pathlib.Path(sklearn.datasets.__file__).parent / "tests/data/openml"
print(json.dumps([load(folder) for folder in sorted(root.glob("id_*"))]))
