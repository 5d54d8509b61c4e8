"""The peer of each of our models. A process imports only what it uses, for the sake of its memory."""

import os
from importlib import import_module

CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
SEEDED = {"random_state": 0}
FOREST = {**SEEDED, "n_jobs": CORES}
BOOSTER = {**FOREST, "tree_method": "hist", "n_estimators": 100, "max_depth": 6, "learning_rate": 0.1}
MLP = {**SEEDED, "hidden_layer_sizes": (64, 32), "max_iter": 3, "batch_size": 32}
KMEANS = {**SEEDED, "n_clusters": 10, "n_init": 1, "max_iter": 50, "tol": 0}
MINI_BATCH = {**SEEDED, "n_clusters": 10, "n_init": 3, "max_iter": 5, "max_no_improvement": None}
SGD = {**SEEDED, "max_iter": 20, "tol": None}

PEERS = {
    "DecisionTreeClassifier": ("sklearn.tree.DecisionTreeClassifier", SEEDED),
    "DecisionTreeRegressor": ("sklearn.tree.DecisionTreeRegressor", SEEDED),
    "RandomForestClassifier": ("sklearn.ensemble.RandomForestClassifier", FOREST),
    "RandomForestRegressor": ("sklearn.ensemble.RandomForestRegressor", FOREST),
    "ExtraTreesClassifier": ("sklearn.ensemble.ExtraTreesClassifier", FOREST),
    "ExtraTreesRegressor": ("sklearn.ensemble.ExtraTreesRegressor", FOREST),
    "GradientBoostingClassifier": ("xgboost.XGBClassifier", BOOSTER),
    "GradientBoostingRegressor": ("xgboost.XGBRegressor", BOOSTER),
    "LogisticClassifier": ("sklearn.linear_model.LogisticRegression", {}),
    "KNNClassifier": ("sklearn.neighbors.KNeighborsClassifier", {"n_jobs": CORES}),
    "KMeans": ("sklearn.cluster.KMeans", KMEANS),
    "PCA": ("sklearn.decomposition.PCA", SEEDED),
    "LogisticCVClassifier": ("sklearn.linear_model.LogisticRegressionCV", {"scoring": "neg_log_loss", "n_jobs": CORES}),
    "LinearSVC": ("sklearn.svm.LinearSVC", SEEDED),
    "SGDClassifier": ("sklearn.linear_model.SGDClassifier", {**SGD, "loss": "log_loss"}),
    "SGDRegressor": ("sklearn.linear_model.SGDRegressor", SGD),
    "RidgeClassifier": ("sklearn.linear_model.RidgeClassifier", {}),
    "RidgeRegressor": ("sklearn.linear_model.Ridge", {}),
    "RidgeCVRegressor": ("sklearn.linear_model.RidgeCV", {"alphas": [10 ** (k / 2) for k in range(-6, 7)]}),
    "LassoRegressor": ("sklearn.linear_model.Lasso", {}),
    "LassoCVRegressor": ("sklearn.linear_model.LassoCV", {}),
    "LDA": ("sklearn.discriminant_analysis.LinearDiscriminantAnalysis", {}),
    "TSVDTransformer": ("sklearn.decomposition.TruncatedSVD", SEEDED),
    "MiniBatchKMeans": ("sklearn.cluster.MiniBatchKMeans", MINI_BATCH),
    "GaussianMixtureClusterer": ("sklearn.mixture.GaussianMixture", SEEDED),
    "DBSCAN": ("sklearn.cluster.DBSCAN", {"n_jobs": CORES}),
    "LOFDetector": ("sklearn.neighbors.LocalOutlierFactor", {"n_jobs": CORES}),
    "SVC": ("sklearn.svm.SVC", {}),
    "MLPClassifier": ("sklearn.neural_network.MLPClassifier", MLP),
}


def peer_of(name, **changes):
    path, options = PEERS[name]
    module, _, class_name = path.rpartition(".")
    return getattr(import_module(module), class_name)(**{**options, **changes})
