"""Prints the least seconds of OpenBLAS's GEMM and SYRK at an order."""
import sys
import timeit

import numpy as np

order = int(sys.argv[1])
a, b, c = np.random.default_rng(1).standard_normal((3, order, order))
print([min(timeit.repeat(work, number=1, repeat=7)) for work in (lambda: np.matmul(a, b, out=c), lambda: np.matmul(a.T, a, out=c))])
