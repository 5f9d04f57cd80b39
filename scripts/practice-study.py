"""Makes the small simulated fMRIPrep folder that docs/tutorial.md analyses. Needs NumPy and nibabel.

    python3 scripts/practice-study.py FOLDER

Forty-four people from two sites share four networks. One network lies elsewhere in each of two subtypes, and those of
the second subtype have more symptoms. Each site adds two patterns of its own, and the last three people move too much.
"""

import json
import sys
from pathlib import Path

import nibabel
import numpy

PEOPLE = 44
RESTLESS = {42, 43, 44}
VOLUMES = 100
TR = 2.0
SHAPE = (9, 11, 8)
AFFINE = numpy.array([[16, 0, 0, -64], [0, 16, 0, -96], [0, 0, 16, -44], [0, 0, 0, 1]])
SPACE = "space-MNI152NLin2009cAsym"
MOTION = ["trans_x", "trans_y", "trans_z", "rot_x", "rot_y", "rot_z"]

random = numpy.random.default_rng(1)
voxels = numpy.indices(SHAPE).reshape(3, -1).T
brain = (((voxels - [4, 5, 3.5]) / [4.4, 5.4, 3.9]) ** 2).sum(axis=1) < 1


def blobs(*centres):
    """A map with a Gaussian blob at each of these voxels, and a sum of squares of 1."""
    values = sum(numpy.exp(-((voxels - centre) ** 2).sum(axis=1) / 2) for centre in centres)
    return values / numpy.linalg.norm(values)


SHARED_MAPS = [blobs((3, 1, 3), (5, 1, 3)), blobs((2, 5, 6), (6, 5, 6)), blobs((1, 5, 2), (7, 5, 2))]
SUBTYPE_MAPS = [blobs((4, 9, 4), (4, 3, 5)), blobs((4, 9, 4), (4, 6, 3))]
SITE_MAPS = {"north": [blobs((2, 8, 2)), blobs((4, 3, 1))], "south": [blobs((6, 8, 2)), blobs((4, 7, 6))]}


def simulate_confounds(restless):
    """The columns of a confounds table, by name."""
    columns = {name: random.normal(0, 0.05, VOLUMES).cumsum() for name in MOTION}
    columns["white_matter"] = random.normal(size=VOLUMES)
    columns["csf"] = random.normal(size=VOLUMES)
    usual_displacement = 0.45 if restless else random.uniform(0.08, 0.18)
    columns["framewise_displacement"] = random.gamma(2, usual_displacement / 2, VOLUMES)
    return columns


def simulate_scan(subtype, site, confounds):
    networks = numpy.array([*SHARED_MAPS, SUBTYPE_MAPS[subtype]]).T
    scanner = numpy.array(SITE_MAPS[site]).T
    nuisance = numpy.array([confounds[name] for name in [*MOTION, "white_matter", "csf"]])
    series = 1000 + random.normal(size=(len(voxels), VOLUMES))
    series += networks @ random.normal(0, 12, (4, VOLUMES))
    series += scanner @ random.normal(0, 12, (2, VOLUMES))
    series += random.normal(size=(len(voxels), len(nuisance))) @ nuisance
    return (series * brain[:, None]).reshape(*SHAPE, VOLUMES)


def save_image(path, values):
    nibabel.save(nibabel.Nifti1Image(values.astype(numpy.float32), AFFINE), path)


def save_table(path, header, rows):
    path.write_text("".join("\t".join(map(str, row)) + "\n" for row in [header, *rows]))


def save_person(folder, name, scan, confounds):
    folder.mkdir(parents=True)
    run = f"{name}_task-rest"
    save_image(folder / f"{run}_{SPACE}_desc-preproc_bold.nii.gz", scan)
    save_image(folder / f"{run}_{SPACE}_desc-brain_mask.nii.gz", brain.reshape(SHAPE))
    (folder / f"{run}_{SPACE}_desc-preproc_bold.json").write_text(json.dumps({"RepetitionTime": TR}))
    rows = numpy.array(list(confounds.values())).T.round(5).tolist()
    rows[0][-1] = "n/a"  # The first volume has no displacement.
    save_table(folder / f"{run}_desc-confounds_timeseries.tsv", confounds, rows)


def main(study):
    study.mkdir(parents=True)
    participants = []
    for number in range(1, PEOPLE + 1):
        name = f"sub-{number:02}"
        subtype = number // 2 % 2
        site = "north" if number % 2 else "south"
        confounds = simulate_confounds(number in RESTLESS)
        scan = simulate_scan(subtype, site, confounds)
        save_person(study / "derivatives" / "fmriprep" / name / "func", name, scan, confounds)
        age = random.integers(20, 60)
        symptoms = round(random.normal(20 + 8 * subtype, 5))
        participants.append([name, site, age, random.choice(["F", "M"]), symptoms])

    save_table(study / "participants.tsv", ["participant_id", "site", "age", "sex", "symptoms"], participants)
    description = {"Name": "A simulated study", "BIDSVersion": "1.9.0"}
    (study / "dataset_description.json").write_text(json.dumps(description))
    save_image(study / "mask.nii.gz", brain.reshape(SHAPE))


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
