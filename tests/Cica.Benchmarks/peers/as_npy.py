"""as_npy.py STUDY DIR: the CNI or ABIDE series as one .npy (regions x time) a subject, on the regions that vary in all."""

import sys
from pathlib import Path

import numpy as np

study, folder = map(Path, sys.argv[1:])
subjects = [np.loadtxt(path, delimiter=",") for path in sorted(study.glob("sub-*/*.csv"))]
subjects += [np.loadtxt(path).T for path in sorted(study.glob("series/*"))]
varying = np.all([subject.std(axis=1) > 0 for subject in subjects], axis=0)
folder.mkdir(exist_ok=True)
for index, subject in enumerate(subjects, start=1):
    np.save(folder / f"sub-{index:03}.npy", np.ascontiguousarray(subject[varying]))
