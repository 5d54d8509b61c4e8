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
    "AdaBoostClassifier": ("sklearn.ensemble.AdaBoostClassifier", {"algorithm": "SAMME"}),
    "AdaBoostRegressor": ("sklearn.ensemble.AdaBoostRegressor", {}),
    "AffinityPropagation": ("sklearn.cluster.AffinityPropagation", {}),
    "ARDRegressor": ("sklearn.linear_model.ARDRegression", {}),
    "BayesianRidgeRegressor": ("sklearn.linear_model.BayesianRidge", {}),
    "BernoulliNBClassifier": ("sklearn.naive_bayes.BernoulliNB", {}),
    "BorderlineSMOTE": ("imblearn.over_sampling.BorderlineSMOTE", {}),
    "ComplementNBClassifier": ("sklearn.naive_bayes.ComplementNB", {}),
    "ElasticNetCVRegressor": ("sklearn.linear_model.ElasticNetCV", {}),
    "ElasticNetRegressor": ("sklearn.linear_model.ElasticNet", {}),
    "ENNUndersampler": ("imblearn.under_sampling.EditedNearestNeighbours", {"n_neighbors": 5, "kind_sel": "mode"}),
    "EpsilonSVR": ("sklearn.svm.SVR", {}),
    "FactorAnalysis": ("sklearn.decomposition.FactorAnalysis", {"n_components": 2}),
    "FillImputer": ("sklearn.impute.SimpleImputer", {"strategy": "median"}),
    "GaussianNBClassifier": ("sklearn.naive_bayes.GaussianNB", {}),
    "GaussianProcessRegressor": ("sklearn.gaussian_process.GaussianProcessRegressor", {}),
    "GradientBoostingCountRegressor": ("xgboost.XGBRegressor", {**BOOSTER, "objective": "count:poisson"}),
    "HierarchicalClustering": ("sklearn.cluster.AgglomerativeClustering", {"n_clusters": 3}),
    "HuberRegressor": ("sklearn.linear_model.HuberRegressor", {}),
    "ICA": ("sklearn.decomposition.FastICA", {"n_components": 5, "whiten": "unit-variance"}),
    "IForestDetector": ("sklearn.ensemble.IsolationForest", {"contamination": 0.1}),
    "KernelPCA": ("sklearn.decomposition.KernelPCA", {"n_components": 2, "kernel": "rbf"}),
    "KNNImputer": ("sklearn.impute.KNNImputer", {}),
    "KNNRegressor": ("sklearn.neighbors.KNeighborsRegressor", {}),
    "LinearCountRegressor": ("sklearn.linear_model.PoissonRegressor", {"alpha": 0}),
    "LinearRegressor": ("sklearn.linear_model.LinearRegression", {}),
    "MinMaxScaler": ("sklearn.preprocessing.MinMaxScaler", {}),
    "MLPRegressor": ("sklearn.neural_network.MLPRegressor", MLP),
    "MultinomialNBClassifier": ("sklearn.naive_bayes.MultinomialNB", {}),
    "OneClassSVM": ("sklearn.svm.OneClassSVM", {}),
    "ProbabilisticSVC": ("sklearn.svm.SVC", {"probability": True}),
    "QDA": ("sklearn.discriminant_analysis.QuadraticDiscriminantAnalysis", {}),
    "QuantileRegressor": ("sklearn.linear_model.QuantileRegressor", {"alpha": 0, "solver": "highs"}),
    "RandomOversampler": ("imblearn.over_sampling.RandomOverSampler", {}),
    "RandomUndersampler": ("imblearn.under_sampling.RandomUnderSampler", {}),
    "RANSACRegressor": ("sklearn.linear_model.RANSACRegressor", {}),
    "RobustScaler": ("sklearn.preprocessing.RobustScaler", {}),
    "SMOTE": ("imblearn.over_sampling.SMOTE", {}),
    "SpectralClustering": ("sklearn.cluster.SpectralClustering", {"n_clusters": 3, "affinity": "nearest_neighbors"}),
    "Standardizer": ("sklearn.preprocessing.StandardScaler", {}),
    "TheilSenRegressor": ("sklearn.linear_model.TheilSenRegressor", {"max_subpopulation": 2000}),
    "TomekUndersampler": ("imblearn.under_sampling.TomekLinks", {}),
    "UnivariateFeatureSelector": ("sklearn.feature_selection.SelectKBest", {}),
}


def peer_of(name, **changes):
    path, options = PEERS[name]
    module, _, class_name = path.rpartition(".")
    return getattr(import_module(module), class_name)(**{**options, **changes})
