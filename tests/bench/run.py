"""usage: run.py TOPIC [ARGUMENT...]
The benchmarks that have a rival, for scripts/bench. Each works in a folder that is removed afterwards."""

import os
import sys
import tempfile
from pathlib import Path

import calibrate
import dense
import lighting
import optical
import product
import race
import race_models
import race_pictures
import report_figures
import sparse
import table_exports

TOPICS = {
    "ablate": calibrate.ablate,
    "accuracy": dense.accuracy,
    "calibrate": calibrate.calibrate,
    "exports": table_exports.report,
    "fit": dense.speed,
    "frame": race.race,
    "lighting": lighting.report,
    "models": race_models.race,
    "optical": optical.report,
    "pictures": race_pictures.race,
    "report": report_figures.report,
    "sparse": sparse.report,
}

arguments = [Path(word).resolve() if Path(word).exists() else word for word in sys.argv[2:]]
with tempfile.TemporaryDirectory() as scratch:
    os.chdir(scratch)
    try:
        TOPICS[sys.argv[1]](*arguments)
    except product.Refused as refusal:
        sys.exit(str(refusal))
