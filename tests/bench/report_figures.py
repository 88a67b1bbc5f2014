"""The report's uncertainty band and measured albedo, against known materials."""

import json
import re
from collections import defaultdict
from pathlib import Path

import instruments
import numpy as np
import truths
from markdown import header, row
from optics import dot
from product import Fit, measured, write_table
from scattered import directions

EVERY_NTH_FILE = 4
COVERAGE_FACTOR, LEAST_COVERED = 2, 2 / 3  # as in report/page/


def albedo(truth, degrees, rings=150, spokes=60):
    """Over half vectors with theta_h = u^2 pi / 2, in the mean of the channels."""
    u, phi = (a.ravel() for a in np.meshgrid((np.arange(rings) + 0.5) / rings, np.arange(spokes) + 0.5))
    theta = u * u * np.pi / 2
    wi, h = directions(np.stack([0 * u + np.radians(degrees), 0 * u, theta, phi * 2 * np.pi / spokes], 1))
    wo = 2 * dot(wi, h)[:, None] * h - wi
    weights = wo[:, 2] * 4 * dot(wi, h) * np.sin(theta) * (np.pi * u / rings) * (2 * np.pi / spokes)
    above = wo[:, 2] > 0
    return weights[above] @ truth(wi[above], wo[above]).mean(1)


def share_in_band(truth, lobe, floor):
    """By angle, since the curve has more points near its peaks."""
    curve = np.array([point for point in lobe["curve"] if abs(point[0]) < 85])
    views = curve[:, 0]
    angles = np.radians(np.stack([0 * views + lobe["theta"], 0 * views, abs(views), 180 * (views > 0)], 1))
    errors = np.log((curve[:, 1:4] + floor) / (np.maximum(truth(*directions(angles)), 0) + floor))
    return np.average((abs(errors) <= COVERAGE_FACTOR * curve[:, 4:]).mean(1), weights=np.gradient(views))


def score(figures, truth, angles):
    Fit(write_table(angles, instruments.measure(truth, angles)), "--report")
    data = json.loads(re.search(r'id="data">(.*?)</script>', Path("material/report.html").read_text())[1])
    for lobe in data["planes"][0]["lobes"]:
        figures["measured" if lobe["points"] else "predicted"].append(
            share_in_band(truth, lobe, data["floor"])
        )
    for at in data["albedo"]["rows"]:
        if "source" in at:
            error = abs(np.mean(at["source"]) / albedo(truth, at["theta"]) - 1)
            figures["albedo" if at["covered"] >= LEAST_COVERED else "estimate"].append(error)


def report(*sources):
    materials = [
        truths.load(one) for one in sources or measured("rgl/*.bsdf")[::EVERY_NTH_FILE] or truths.MODELS
    ]
    header(
        f"The report, for {len(materials)} materials",
        "instrument",
        "truth in the band, measured incidences",
        "other incidences",
        "error of a measured albedo: median, worst",
        "of an estimated one",
    )
    for name, angles in instruments.geometries():
        figures = defaultdict(list)
        for truth in materials:
            score(figures, truth, angles)
        shares = (f"{np.mean(figures[key]):.0%}" for key in ("measured", "predicted"))
        errors = (figures[key] for key in ("albedo", "estimate"))
        row(name, *shares, *(f"{np.median(x):.1%}, {max(x):.1%}" if x else "" for x in errors))
