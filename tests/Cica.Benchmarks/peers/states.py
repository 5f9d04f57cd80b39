"""The least seconds for scikit-learn's K-means, Ward and mixture at the settings of cica states: ROWS.npy STATES."""
import json
import sys
import timeit

import numpy
from sklearn.cluster import AgglomerativeClustering, KMeans
from sklearn.mixture import GaussianMixture

rows, count = numpy.load(sys.argv[1]), int(sys.argv[2])
models = {
    "Kmeans": KMeans(count, n_init=10, tol=1e-5, random_state=0),
    "Ward": AgglomerativeClustering(count),
    "Gmm": GaussianMixture(count, random_state=0),
}
print(json.dumps({name: min(timeit.repeat(lambda: model.fit_predict(rows), number=1, repeat=5)) for name, model in models.items()}))
