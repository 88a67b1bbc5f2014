"""The table exports of measured materials: rgl and zemax as readers that share no code with the product find
them, the others as `eval` does; and how evenly the library samples the same materials."""

import json
from pathlib import Path

import numpy as np
import rgl
from markdown import header, row
from optics import log_rms, pairs
from product import BUILD, FACTORIZE, Fit, as_text, measured, output, short_name
from truths import MODELS

TO_XYZ = np.array(
    [[0.4124564, 0.3575761, 0.1804375], [0.2126729, 0.7151522, 0.0721750], [0.0193339, 0.1191920, 0.9503041]]
)


def export(kind):
    """Returns the errors that the export states, and its megabytes."""
    summary = json.loads(output(FACTORIZE, "export", "material", "--to", kind, "-o", "out.bsdf", "--json"))
    return summary["log_rms"], summary.get("tis_error"), Path("out.bsdf").stat().st_size / 1e6


def read_zemax(path):
    """Of a PlaneSymmetrical file: its three axes in radians, and each channel's totals and cells."""
    words = " ".join(line for line in Path(path).read_text().splitlines() if line[:1] != "#").split()
    axes = []
    for name in ("AngleOfIncidence", "ScatterAzimuth", "ScatterRadial"):
        at = words.index(name) + 1
        axes.append(np.radians(np.array(words[at + 1 : at + 1 + int(words[at])], float)))
    size = 1 + len(axes[1]) * len(axes[2])
    blocks = np.array([words[k + 1 : k + 1 + size] for k, word in enumerate(words) if word == "TIS"], float)
    shape = (-1, *map(len, axes))
    return axes, blocks[:, 0].reshape(shape[:2]), blocks[:, 1:].reshape(shape)


def zemax_errors(fit):
    """The log-RMS at every seventh node, and the worst share by which a TIS misses its block's integral."""
    axes, totals, cells = read_zemax("out.bsdf")
    t, z, p = np.meshgrid(*axes, indexing="ij")
    toward, aside = np.sin(p) * np.cos(z), np.sin(p) * np.sin(z)
    wi = np.stack([np.sin(t), 0 * t, np.cos(t)], -1)
    wo = np.stack(
        [toward * np.cos(t) - np.cos(p) * np.sin(t), aside, toward * np.sin(t) + np.cos(p) * np.cos(t)], -1
    )
    integrals = 2 * np.trapz(np.trapz(cells * wo[..., 2].clip(0) * np.sin(p), axes[2]), axes[1])
    above = wo[..., 2] > 1e-3
    stored = cells[:, above].T[::7]
    rgb = stored @ np.linalg.inv(TO_XYZ).T if len(cells) == 3 else stored
    return log_rms(fit(wi[above][::7], wo[above][::7]), rgb), np.abs(totals / integrals - 1).max()


def print_extremes(rows):
    for name, summary in (("median", np.median), ("worst", np.max)):
        row(name, *(f"{x:.2g}" for x in summary(rows, 0)))


def report_path_tracers(sources):
    header(
        "The rgl export against the material, in log-RMS, and the deviation of the sampler's weights",
        *("Material", "rgl", "eye first", "MB"),
        *(f"at {degrees}°" for degrees in range(0, 81, 20)),
    )
    wi, wo = pairs(40000, 1)
    rows = []
    for source in sources:
        fit = Fit(source)
        megabytes, values = export("rgl")[2], fit(wi, wo)
        scores = [log_rms(rgl.load("out.bsdf", eye_first)(wi, wo), values) for eye_first in (False, True)]
        deviations = map(float, output(BUILD / "tests/bin/bench_light", "material").split()[:5])
        rows.append([*scores, megabytes, *deviations])
        row(short_name(source), *(f"{x:.2g}" for x in rows[-1]))
    print_extremes(rows)


def report_optical_tables(sources):
    kinds = ("csv", "fred", "speos", "radiance")
    header(
        "Tables for optical tools against the material: log-RMS, and the share by which a TIS is off",
        *("Material", "zemax, at its nodes", "TIS", "between them", "MB"),
        *(title for kind in kinds for title in (f"{kind}, read back", "between cells", "TIS", "MB")),
    )
    wi, wo = pairs(10000, 1)
    text, rows = as_text(wi, wo), []
    for source in sources:
        fit = Fit(source)
        values, (between, _, megabytes) = fit.at(text), export("zemax")
        rows.append([*zemax_errors(fit), between, megabytes])
        for kind in kinds:
            stated = export(kind)
            read = np.array(output(FACTORIZE, "eval", "out.bsdf", input=text).split(), float).reshape(-1, 3)
            rows[-1] += [log_rms(read, values @ TO_XYZ[1:2].T if kind == "fred" else values), *stated]
        row(short_name(source), *(f"{x:.2g}" for x in rows[-1]))
    print_extremes(rows)


def report(*sources):
    sources = sources or measured("rgl/*.bsdf") or MODELS
    report_path_tracers(sources)
    report_optical_tables(sources)
