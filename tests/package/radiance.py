"""Radiance's own code reads the radiance export. usage: radiance.py FOLDER_OF_THE_PROGRAMS"""

import json
import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import numpy as np

PROGRAM = Path(sys.argv.pop(1)).resolve() / "brdf-factorize"
INSTALLER = Path(__file__).resolve().parents[2] / "scripts/pyradiance"
sys.path.append(subprocess.check_output([INSTALLER, "--where"], text=True).strip())
try:
    from pyradiance import bsdf
except ImportError:
    print("skipped: this needs pyradiance; scripts/pyradiance installs it")
    sys.exit(77)

# To X, Y and Z, each 1 for white, as Radiance has them.
TO_XYZ = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])
TO_XYZ /= TO_XYZ.sum(1, keepdims=True)


def run(*arguments, given=None):
    return subprocess.check_output([PROGRAM, *arguments], text=True, input=given)


def direction(theta, phi):
    theta, phi = np.radians([theta, phi])
    return np.stack([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)], -1)


class Radiance(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        os.chdir(scratch.name)

    def fit(self, model, layout):
        run(model, "-o", "m", "--layout", layout, "--samples", "5000", "--smoothness", "0.01")

    def export_and_compare(self, name):
        run("export", "m", "--to", "radiance", "-o", name)
        tree = bsdf.load_file(str(Path(name).resolve()))
        uniform = np.random.default_rng(1).random((4, 2000))
        theta, phi = np.degrees(np.arcsin(np.sqrt(0.99 * uniform[:2]))), 360 * uniform[2:]
        pairs = np.hstack([direction(theta[0], phi[0]), direction(theta[1], phi[1])])
        lines = "\n".join(" ".join(map(str, pair)) for pair in pairs)
        wanted = np.array(json.loads(run("eval", "m", "--json", given=lines))["values"]) @ TO_XYZ.T
        read = np.array([bsdf.query(tree, *row) for row in np.stack([theta[0], phi[0], theta[1], phi[1]], 1)])
        self.assertLess(np.sqrt(np.mean(np.log((read + 1e-3) / (wanted + 1e-3)) ** 2)), 0.05)
        return tree

    def test_a_white_highlight_stays_white_on_red_paint(self):
        self.fit("ggx:ax=0.2,f0=0.05,kd=0.3/0.1/0.05", "half-difference:24x8")
        tree = self.export_and_compare("paint.xml")
        wanted = json.loads(run("tis", "m", "--incidence", "30", "--json"))["tis"][0]["rgb"] @ TO_XYZ[1]
        self.assertAlmostEqual(bsdf.direct_hemi(tree, 30, 0, bsdf.SAMPLE_ALL) / wanted, 1, delta=0.03)

    def test_a_turned_anisotropic_material_keeps_its_direction(self):
        self.fit("ward:ax=0.5,ay=0.9,ks=0.15,kd=0.5/0.4/0.3", "hx-hy:9x9")
        description = Path("m/material.json")
        description.write_text(json.dumps({**json.loads(description.read_text()), "format": 2, "turn": 0.7}))
        self.export_and_compare("brushed.xml")
        self.assertIn("TensorTree4", Path("brushed.xml").read_text())


unittest.main()
