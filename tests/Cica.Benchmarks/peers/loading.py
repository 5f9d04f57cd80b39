"""Loads and masks a folder of scans with nibabel, as cica's default mask does."""
import sys
from pathlib import Path

import nibabel
import numpy as np

series, keep = [], True
for path in sorted(Path(sys.argv[1]).glob("*.nii.gz")):
    data = nibabel.load(path).get_fdata(dtype=np.float32)
    varies = data.max(3) > data.min(3)
    series.append((varies, data[varies]))
    keep = keep & varies
print(sum(values[keep[varies]].size for varies, values in series))
