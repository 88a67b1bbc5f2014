#!/usr/bin/python3
"""usage: bench_peer.py BIN_DIR BASELINES_DIR speed|accuracy|scattered [FILE...]

Runs brdf-factorize beside the SciPy factorizer of BASELINES_DIR, and prints Markdown tables.
Errors are taken by that folder's own code, through `eval`, so they owe nothing to our measures.
"""

import importlib
import json
import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

PROGRAM, BASELINES = Path(sys.argv[1]).resolve() / "brdf-factorize", Path(sys.argv[2]).resolve()
sys.path.insert(0, str(BASELINES))
factorizer, optics, rgl, scattered = map(
    importlib.import_module, ("factorizer", "optics", "rgl", "scattered")
)


def row(*cells):
    print("|", " | ".join(cells), "|", flush=True)


def header(*cells):
    row(*cells)
    print("|---" * len(cells) + "|")


def fit(source, folder, *options):
    """The fit's report and the whole command's seconds."""
    start = time.perf_counter()
    command = [PROGRAM, source, "-o", folder, "--json", *options]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        report = json.load(process.stdout)
    if process.returncode:
        sys.exit(report["error"])
    return report, time.perf_counter() - start


def peak_megabytes(*command):
    """Through a small launcher: a child of this process would start with its memory."""
    timed = ["/usr/bin/time", "-f", "%M", *command]
    return int(subprocess.run(timed, capture_output=True, text=True, check=True).stderr.split()[-1]) / 1024


def as_text(wi, wo):
    return "\n".join(" ".join(f"{x:.8g}" for x in pair) for pair in np.hstack([wi, wo]).tolist())


def values_at(folder, text):
    run = subprocess.run([PROGRAM, "eval", folder], input=text, capture_output=True, text=True, check=True)
    return np.array(run.stdout.split(), float).reshape(-1, 3)


def evaluator(folder):
    return lambda wi, wo: values_at(folder, as_text(wi, wo))


def scipy_seconds(path, layout):
    start = time.perf_counter()
    pairs = optics.pairs(200_000, 1, 0.01)
    factorizer.fit(factorizer.LAYOUTS[layout], *pairs, rgl.load(path)(*pairs))
    return time.perf_counter() - start


def speed(files, folder):
    cases = [
        ("classic", "classic", ["--layout", "classic", "--samples", "200000", "--smoothness", "0.03"]),
        ("default", "fine-isotropic", []),
    ]
    header("file", "fit", "SciPy, s", "ours, s", "ratio", "our peak, MB")
    for path in files:
        for name, layout, options in cases:
            turns = [(scipy_seconds(path, layout), fit(path, folder, *options)[1]) for _ in range(7)]
            peer, ours = np.min(turns, 0)
            peak = peak_megabytes(PROGRAM, path, "-o", folder, *options)
            row(Path(path).name, name, f"{peer:.2f}", f"{ours:.3f}", f"{peer / ours:.1f}", f"{peak:.0f}")


def published_scores():
    """The network's and SciPy's (log-RMS, PSNR) for each RGL file; a network takes a minute to train."""
    rows = re.findall(r"^\| (\w+) \| (.*) \|$", (BASELINES / "README.md").read_text(), re.MULTILINE)
    return {name: np.array(re.findall(r"[\d.]+", cells), float) for name, cells in rows if "," in cells}


def accuracy(files, folder):
    layouts, scores, test = (
        ("classic", "compact", "fine", "auto"),
        published_scores(),
        optics.pairs(50_000, 2),
    )
    # A few grazing pairs hold much of a matte fit's error, so it takes this many to check a reported one.
    many = optics.pairs(800_000, 3)
    many_as_text = as_text(*many)
    results, against_scipy, reported = [], [], []
    header("file", "network", *layouts)
    for path in files:
        name, truth = Path(path).stem.removesuffix("_rgb"), rgl.load(path)
        values, sphere, cells = truth(*test), optics.lit_sphere(truth), [scores[name][:2]]
        many_values = truth(*many)
        for layout in layouts:
            report, f = fit(path, folder, "--layout", layout)[0], evaluator(folder)
            cells.append((optics.log_rms(f(*test), values), optics.psnr(optics.lit_sphere(f), sphere)))
            reported.append(report["log_rms"] / optics.log_rms(values_at(folder, many_as_text), many_values))
        results.append(cells)
        against_scipy.append(cells[1][0] / scores[name][2])
        row(name, *(f"{error:.4f}, {psnr:.1f}" for error, psnr in cells))
    errors, psnrs = np.moveaxis(np.array(results), 2, 0)
    ratios, gains = np.exp(np.log(errors / errors[:, :1]).mean(0)), (psnrs - psnrs[:, :1]).mean(0)
    row(
        "**against the network**",
        "",
        *(f"{r:.2f} x, {g:+.1f}" for r, g in zip(ratios[1:], gains[1:], strict=True)),
    )
    print(f"\nclassic against SciPy's: {min(against_scipy):.2f} to {max(against_scipy):.2f} x")
    for layout, shares in zip(layouts, np.reshape(reported, (-1, len(layouts))).T, strict=True):
        close = np.sum(abs(shares - 1) <= 0.15)
        print(f"{layout}: reported / measured {shares.min():.2f} to {shares.max():.2f}; {close} within 15%")


def left_out_paints(files, folder):
    header("paint", "SciPy's best", "ours", "ratio", "reported")
    for path in files:
        angles, values = scattered.cornell(path)
        out, table = scattered.left_out(len(angles)), f"{folder}.csv"
        kept = np.hstack([np.degrees(angles), values])[~out]
        np.savetxt(table, kept, "%.8g", ",", header="theta_i,phi_i,theta_o,phi_o,r,g,b", comments="")
        report, peer = fit(table, folder)[0], min(scattered.scores(path))
        ours = optics.log_rms(evaluator(folder)(*scattered.directions(angles[out])), values[out])
        row(Path(path).stem, f"{peer:.3f}", f"{ours:.3f}", f"{ours / peer:.2f}", f"{report['log_rms']:.3f}")


with tempfile.TemporaryDirectory() as scratch:
    run_table = {"speed": speed, "accuracy": accuracy, "scattered": left_out_paints}[sys.argv[3]]
    run_table(sys.argv[4:], os.path.join(scratch, "material"))
