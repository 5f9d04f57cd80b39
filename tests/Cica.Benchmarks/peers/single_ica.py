"""ICA of one scan, file to file, with nibabel and scikit-learn: SCAN MASK MODE COMPONENTS RESTARTS."""
import sys
import warnings

import nibabel
import numpy
from sklearn.decomposition import FastICA

warnings.simplefilter("ignore")
scan, mask, mode, count, restarts = *sys.argv[1:4], int(sys.argv[4]), int(sys.argv[5])
image = nibabel.load(scan)
inside = numpy.asarray(nibabel.load(mask).dataobj) > 0
x = numpy.asarray(image.dataobj)[inside].T.astype(float)
x -= x.mean(0)
x -= x.mean(1, keepdims=True)

# One reduction through the small Gram matrix serves all restarts, which is far quicker than FastICA's own.
values, vectors = numpy.linalg.eigh(x @ x.T)
u, s = vectors[:, -count:], numpy.sqrt(values[-count:])
white = x.T @ u / s if mode == "spatial" else u
white = white * numpy.sqrt(len(white))
runs = [FastICA(whiten=False, tol=1e-8, max_iter=1000, random_state=seed).fit_transform(white) for seed in range(restarts)]
best = max(runs, key=lambda sources: ((numpy.log(numpy.cosh(sources)).mean(0) - 0.374567207491438) ** 2).sum())
maps, courses = (best, x @ best / len(best)) if mode == "spatial" else (x.T @ best / len(best), best)
volumes = numpy.zeros(inside.shape + (count,), "float32")
volumes[inside] = maps
nibabel.save(nibabel.Nifti1Image(volumes, image.affine), "peer-maps.nii.gz")
numpy.savetxt("peer-timecourses.tsv", courses, delimiter="\t")
