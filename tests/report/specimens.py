"""Known materials, their tables, and the programs, whose folder is the first argument."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

PROGRAMS = Path(sys.argv.pop(1)).resolve()
BANDS = [450, 500, 550, 600, 650]
HANDHELD = [(45, o) for o in (-65, -30, 0, 20, 30, 45, 60)] + [(15, o) for o in (-65, -30, 0, 15, 30)]


def run(program, *arguments, text=None):
    command = [PROGRAMS / program, *arguments]
    result = subprocess.run(command, input=text, capture_output=True, text=True, check=False)
    assert result.returncode == 0, result.stderr
    return result


def enter_scratch_folder(case):
    scratch = tempfile.mkdtemp(prefix="brdf-test-")
    case.addClassCleanup(shutil.rmtree, scratch)
    os.chdir(scratch)


def direction(theta, phi):
    theta, phi = np.radians(np.broadcast_arrays(theta, phi))
    return np.stack([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)], -1)


def highlight(theta_i, phi_i, theta_o, phi_o, widths=(0.25, 0.25), axis=0):
    h = direction(theta_i, np.subtract(phi_i, axis)) + direction(theta_o, np.subtract(phi_o, axis))
    return np.exp(-(((h[..., :2] / widths) ** 2).sum(-1)) / h[..., 2] ** 2)


def grey(*angles):
    return (0.1 + highlight(*angles))[..., None]


def brushed(*angles):
    return (0.05 + highlight(*angles, widths=(0.15, 0.4), axis=30))[..., None]


def cyan(theta_i, phi_i, theta_o, phi_o):
    """In BANDS. It is outside sRGB, and reads 5% more where the light is lower than the detector."""
    gain = np.where(np.greater(theta_i, theta_o), 1.05, 1)[..., None]
    shine = highlight(theta_i, phi_i, theta_o, phi_o, widths=(0.15, 0.15))[..., None]
    return gain * (np.array([0.05, 0.2, 0.08, 0.004, 0.002]) + shine)


def polished(*angles, peak=500, knee=0.002):
    """A Harvey curve, which falls by the square of |beta - beta0|."""
    beta = np.linalg.norm((direction(*angles[:2]) + direction(*angles[2:]))[..., :2], axis=-1)
    return (peak / (1 + (beta / knee) ** 2))[..., None]


def grid(incidences, thetas, phis, turns=(0,)):
    return [(i, t, o, (t + p) % 360) for i in incidences for t in turns for o in thetas for p in phis]


def in_plane(spots):
    return [(i, 0, abs(o), 180 * (o > 0)) for i, o in spots]


def write_table(path, material, angles, title="", bands=BANDS):
    values = material(*np.transpose(angles))
    names = ",".join(f"{band}nm" for band in bands) if values.shape[1] > 1 else "value"
    header = f"{title}theta_i,phi_i,theta_o,phi_o,{names}"
    np.savetxt(path, np.hstack([angles, values]), "%.7g", ",", header=header, comments="", encoding="utf-8")


def true_albedo(material, theta_i):
    theta_o, phi_o = np.meshgrid(np.arange(0.25, 90, 0.5), np.arange(0.5, 360))
    weights = np.sin(np.radians(2 * theta_o)) / 2 * np.radians(0.5) * np.radians(1)
    return (material(theta_i, 0, theta_o, phi_o) * weights[..., None]).sum((0, 1))


def evaluate(folder, angles):
    """A fitted material at rows of theta_i, phi_i, theta_o and phi_o."""
    angles = np.transpose(angles)
    pairs = np.hstack([direction(*angles[:2]), direction(*angles[2:])])
    lines = "".join(" ".join(map(str, pair)) + "\n" for pair in pairs)
    return np.loadtxt(run("brdf-factorize", "eval", folder, text=lines).stdout.splitlines(), ndmin=2)
