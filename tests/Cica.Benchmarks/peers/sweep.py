"""The least seconds for a PARAFAC sweep of 2576 x 150 x 10 with three components, over both layouts of the data."""
import timeit

import numpy

random = numpy.random.default_rng(1)
stacked = random.normal(size=(1500, 2576))


def sweep(y, state):
    b, c = state
    z = (c[:, None, :] * b).reshape(-1, 3)
    a = (z.T @ y).T @ numpy.linalg.pinv((b.T @ b) * (c.T @ c))
    p = (y @ a).reshape(10, 150, 3)
    b = (p * c[:, None, :]).sum(0) @ numpy.linalg.pinv((a.T @ a) * (c.T @ c))
    c = (p * b).sum(1) @ numpy.linalg.pinv((a.T @ a) * (b.T @ b))
    state[:] = b / numpy.linalg.norm(b, axis=0), c / numpy.linalg.norm(c, axis=0)


def least(y):
    state = [random.normal(size=(150, 3)), random.normal(size=(10, 3))]
    return min(timeit.repeat(lambda: sweep(y, state), number=20, repeat=7)) / 20


print(min(least(stacked), least(numpy.asfortranarray(stacked))))
