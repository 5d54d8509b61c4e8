"""The graph of network.ts in Dask, on its faster, single-threaded scheduler. Prints seconds."""

import sys
import time

import dask
import numpy as np

shape, n = sys.argv[1], int(sys.argv[2])
start = time.perf_counter()
graph = {("y", 0): np.full(10, 0.5), ("y", 1): np.full(10, 1.5)}
for k in range(2, n + 1):
    graph["y", k] = (lambda a, b: 0.7 * a + 0.3 * b, ("y", k - 1), ("y", k - 2))
graph["wide"] = (sum, [("y", k) for k in range(0, n + 1, 2)])
dask.get(graph, ("y", n) if shape == "deep" else "wide")
print(time.perf_counter() - start)
