"""Default fits of sparse, noisy measurements, against the material itself and against two GGX lobes."""

from collections import defaultdict

import instruments
import layered
import numpy as np
import rival_lobes
import truths
import withheld
from markdown import header, row
from optics import log_rms, pairs
from product import Fit, Refused, plan, rgl_file_or, short_name, write_table
from scattered import directions

TEST = pairs(20_000, 2)
PLANNED_SAMPLES = 24


def geometric_mean(values):
    return np.exp(np.mean(np.log(values)))


def mirror_spread(f):
    """The greatest ratio between two values within 0.01 degrees of one mirror direction."""
    angles = instruments.around_mirror([30, 60], [0.002, 0.01], np.arange(0, 360, 30), digits=9)
    values = f(*directions(angles)).reshape(2, -1, 3) + 1e-9
    return (values.max(1) / values.min(1)).max()


def score(figures, truth, angles, values):
    """Fits the table, and returns the fit with its true and its expected log-RMS."""
    fit = Fit(write_table(angles, values))
    figures["seconds"].append(fit.seconds)
    return fit, log_rms(fit(*TEST), truth(*TEST)), fit.report.get("expected_log_rms", np.nan)


def run_instrument(figures, material, truth, name, angles):
    values = instruments.measure(truth, angles)
    rival = log_rms(rival_lobes.fit(*directions(angles), values)(*TEST), truth(*TEST))
    fit, error, expected = score(figures, truth, angles, values)
    figures[name].append(error / rival)
    figures["honest"].append(0.5 <= expected / error <= 2)
    figures["spread"].append(mirror_spread(fit))
    row(material, name, *(f"{x:.3f}" for x in (rival, error, expected)), f"{fit.seconds:.2f}")
    if name == "handheld":
        more = plan(write_table(angles, values), PLANNED_SAMPLES)
        values = np.vstack([values, instruments.measure(truth, more, seed=2)])
        fit, after, expected = score(figures, truth, np.vstack([angles, more]), values)
        figures["planned"].append(after / error)
        row(material, "and planned", "", f"{after:.3f}", f"{expected:.3f}", f"{fit.seconds:.2f}")


def run_instruments(figures, sources):
    header(
        "Simulated instruments: log-RMS", "material", "instrument", "two lobes", "ours", "expected", "seconds"
    )
    for source in sources:
        truth = truths.load(source)
        for name, angles in instruments.geometries():
            try:
                run_instrument(figures, short_name(source), truth, name, angles)
            except Refused:
                figures["refused"].append(name)
                row(short_name(source), name, "", "refused", "", "")


def run_withheld(figures):
    if withheld.files():
        header("Real files: log-RMS at incidences left out", "file", "left out", "two lobes", "ours")
    for path in filter(withheld.is_held_out, withheld.files()):
        for name, rival, ours in withheld.scores(path):
            figures["withheld"].append(ours / rival)
            row(path.stem, name, f"{rival:.3f}", f"{ours:.3f}")


def run_layered(figures):
    header("Layered materials: log-RMS", "material", "samples", "ours", "expected", "seconds")
    for name, truth in layered.materials().items():
        for kind, angles, values in layered.measurements(truth):
            fit, error, expected = score(figures, truth, angles, values)
            figures[kind].append(error)
            row(name, kind, f"{error:.4f}", f"{expected:.4f}", f"{fit.seconds:.2f}")


def summarize(figures):
    def add(case, key, text):
        if figures[key]:
            row(case, len(figures[key]), text(figures[key]))

    def ratio(values):
        return f"{geometric_mean(values):.2f} x, at worst {max(values):.2f}"

    header("In geometric means", "case", "fits", "result")
    for name, _ in instruments.geometries():
        add(f"{name}, against two lobes", name, ratio)
    add("refused, and so in no other row", "refused", lambda names: ", ".join(sorted(set(names))))
    add("`expected_log_rms` within a factor of 2 of the truth", "honest", lambda x: f"{np.mean(x):.0%}")
    add("real files with incidences left out, against two lobes", "withheld", ratio)
    add(f"handheld and {PLANNED_SAMPLES} planned samples, against handheld alone", "planned", ratio)
    for kind in ("dense", "turntable"):
        add(f"layered, {kind}: log-RMS", kind, lambda x: f"{geometric_mean(x):.4f}")
    add("spread of values within 0.01 degrees of the mirror direction", "spread", ratio)
    dense = rgl_file_or("cc_nothern_aurora", next(iter(truths.MODELS)))
    seconds = min(Fit(dense).seconds for _ in range(3))
    add(f"time, against a fit of {short_name(dense)}", "seconds", lambda x: ratio(np.divide(x, seconds)))


def report(*sources):
    """With sources, only the simulated instruments."""
    figures = defaultdict(list)
    run_instruments(figures, sources or truths.held_out() or truths.MODELS)
    if not sources:
        run_withheld(figures)
        run_layered(figures)
    summarize(figures)
