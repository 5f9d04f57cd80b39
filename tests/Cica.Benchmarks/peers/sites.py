"""Studies from several sites, and their cleaning in NumPy.

  sites.py effects DIR KIND SITE GROUP SEED VOXELS   subjects whose sites and groups differ by so much
  sites.py fmriprep DIR SUBJECTS                     scans with confounds
  sites.py clean DIR                                 every cleaning step, as plain NumPy and SciPy do it
"""
import sys
from pathlib import Path

import nibabel
import numpy as np
from scipy.ndimage import gaussian_filter

MOTION = [f"{kind}_{axis}" for kind in ("trans", "rot") for axis in "xyz"]


def effects(folder, kind, site_size, group_size, seed, voxels, count=36, times=40, networks=4):
    """Three sites, crossed with two groups. A site shifts the maps, scales each voxel, or adds sources of its own."""
    random, shape = np.random.default_rng(int(seed)), (int(voxels), networks)
    base = random.laplace(size=shape) / np.sqrt(2)
    of_group, of_site = float(group_size) * random.normal(size=(2, *shape)), float(site_size) * random.normal(size=(3, *shape))
    (folder / "subjects").mkdir(parents=True, exist_ok=True)
    rows = ["participant_id\tsite\tgroup"]
    for index in range(count):
        site, group = index % 3, index // 3 % 2
        maps = base + of_group[group] + 0.1 * random.normal(size=shape)
        maps = {
            "maps": maps + of_site[site],
            "gain": maps * np.exp(of_site[site][:, :1]),
            "sources": np.c_[maps, 2 * of_site[site][:, :2]],
        }[kind]
        signal = maps @ random.normal(size=(maps.shape[1], times))
        series = (signal + signal.std() * random.normal(size=signal.shape)).astype(np.float32)
        nibabel.save(nibabel.Nifti1Image(series.reshape(10, 10, -1, times), np.diag([3, 3, 3, 1])), folder / f"subjects/sub-{index + 1:02}.nii")
        rows.append(f"sub-{index + 1:02}\t{'ABC'[site]}\t{group + 1}")
    (folder / "people.tsv").write_text("\n".join(rows) + "\n")


def fmriprep(folder, count, shape=(40, 48, 40), times=150):
    random = np.random.default_rng(1)
    brain = (np.linalg.norm(np.moveaxis(np.indices(shape), 0, -1) / shape - 0.5, axis=-1) < 0.42)[..., None]
    for index in range(1, int(count) + 1):
        stem = folder / f"sub-{index:02}/func/sub-{index:02}_task-rest"
        stem.parent.mkdir(parents=True, exist_ok=True)
        scan = (100 + random.standard_normal((*shape, times), dtype=np.float32)) * brain
        nibabel.save(nibabel.Nifti1Image(scan, np.diag([4, 4, 4, 1])), f"{stem}_desc-preproc_bold.nii")
        table = np.c_[random.normal(size=(times, 6)), random.exponential(0.2, times)]
        np.savetxt(f"{stem}_desc-confounds_timeseries.tsv", table, delimiter="\t", header="\t".join([*MOTION, "framewise_displacement"]), comments="")


def clean(folder):
    study, sigmas = [], [6 / np.sqrt(8 * np.log(2)) / 4] * 3 + [0]
    for path in sorted(folder.glob("*/func/*_bold.nii")):
        table = np.loadtxt(str(path).replace("preproc_bold.nii", "confounds_timeseries.tsv"), skiprows=1)[4:]
        kept, time = table[:, -1] <= 0.5, np.arange(len(table))
        scan = nibabel.load(path).get_fdata(dtype=np.float32)[..., 4:][..., kept]
        mask = scan.max(3) > scan.min(3)
        weights = gaussian_filter(mask[..., None].astype(np.float32), sigmas, mode="constant")[mask]
        series = (gaussian_filter(scan, sigmas, mode="constant")[mask] / weights).T
        orders = [k for k in time[1:] if not 0.01 <= k / (2 * len(time) * 2) <= 0.1]
        design = np.c_[np.ones(len(time)), time, table[:, :6], np.cos(np.pi * np.outer(time + 0.5, orders) / len(time))][kept]
        basis = np.linalg.qr(design)[0]
        residuals = series - basis @ (basis.T @ series)
        study.append((residuals / residuals.std(0)).astype(np.float32))
    print(sum(series.size for series in study))


{"effects": effects, "fmriprep": fmriprep, "clean": clean}[sys.argv[1]](Path(sys.argv[2]), *sys.argv[3:])
