"""Sets the completion's prior, in calibrated.h, by the true error of simulated measurements.

The materials of truths.held_out() take no part, so that `scripts/bench sparse` can judge the result."""

import ctypes
import os
import re
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path

import instruments
import numpy as np
import truths
import withheld
from markdown import header, row
from optics import pairs
from product import BUILD, Refused
from scattered import directions

PRIOR = Path(__file__).resolve().parents[2] / "factorize/completion/calibrated.h"
NUMBER = re.compile(r"^(SCALE|SHIFT|FIXED)\((\S+), ([^,)]+)(?:, (.+))?\)$", re.MULTILINE)
TEST = pairs(3000, 5)
GEOMETRIES = dict(instruments.geometries())

# How often each kind of case is drawn. Those with many samples are slow.
SHARES = {"handheld": 3, "in-plane": 4, "scatterometer": 3, "Cornell": 3, "imaging": 2, "real": 1}

# In a number's own unit, which is its step or a factor of e.
PERTURBATION, RATE, BATCH = 0.15, 0.018, 8

# A larger difference in the logarithm of the error is a jump to other lobes, and no slope.
LARGEST_DIFFERENCE = 0.25


class Prior:
    def __init__(self):
        self.text = PRIOR.read_text()
        rows = NUMBER.findall(self.text)
        self.names = [name for _, name, _, _ in rows]
        self.values = np.array([value for _, _, value, _ in rows], float)
        self.scaled = np.array([kind == "SCALE" for kind, *_ in rows])
        self.steps = np.array([float(step or 0) for *_, step in rows])

    def moved(self, x):
        return np.where(self.scaled, self.values * np.exp(x), self.values + self.steps * x)

    def save(self, values):
        figures = iter(values)
        PRIOR.write_text(
            NUMBER.sub(lambda m: m[0].replace(f", {m[3]}", f", {next(figures):.3g}", 1), self.text)
        )


def as_samples(at, values):
    return np.ascontiguousarray(np.hstack([*at, values, np.ones((len(values), 1))]), np.float32)


@cache
def library():
    return ctypes.CDLL(str(BUILD / "lib/libcalibration.so"))


def errors(values, case, with_expected=False):
    """The logarithms of the true log-RMS, and of the expected one."""
    found = (ctypes.c_double(1), ctypes.c_double(1))
    values, (samples, truth) = values.astype(np.float32), case
    arrays = [x for a in (samples, truth) for x in (ctypes.c_void_p(a.ctypes.data), ctypes.c_size_t(len(a)))]
    library().brdf_score_prior(
        ctypes.c_void_p(values.ctypes.data),
        *arrays,
        ctypes.byref(found[0]),
        ctypes.byref(found[1]) if with_expected else None,
    )
    return np.log([x.value for x in found])


@cache
def values_of(material, kind):
    return truths.load(material)(*(directions(GEOMETRIES[kind]) if kind else TEST)).astype(np.float32)


@cache
def real_cases():
    return [
        split[1:]
        for path in withheld.files()
        if not withheld.is_held_out(path)
        for split in withheld.splits(path)
    ]


def draw_case(rng, kind):
    """Samples and the truth. Half are of RGL's materials. Some are of two materials mixed, so that a few
    dozen do not teach their own quirks."""
    if kind == "real":
        (angles, values), (unseen, truth) = real_cases()[rng.integers(len(real_cases()))]
        judged = as_samples(directions(unseen), truth)[:: 1 + len(truth) // len(TEST[0])].copy()
        return rng.permutation(as_samples(directions(angles), values)), judged
    chosen = [
        group[rng.integers(len(group))]
        for group in rng.permutation(np.array(truths.for_calibration(), object))
    ]
    share, gain = rng.choice([0, rng.uniform(0, 0.5)], p=[0.7, 0.3]), rng.uniform(0.7, 1)
    seen, truth = (
        gain * ((1 - share) * values_of(chosen[0], k) + share * values_of(chosen[1], k)) for k in (kind, None)
    )
    readings = as_samples(directions(GEOMETRIES[kind]), instruments.add_noise(seen, rng))
    return rng.permutation(readings), as_samples(TEST, truth)


def in_parallel(work, items):
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as threads:
        return np.array(list(threads.map(work, items)))


def descend(prior, trials, rng):
    """Simultaneous perturbation (Spall 1992), with the second half of the path averaged (Polyak and
    Juditsky 1992)."""
    x, path, chances = np.zeros(len(prior.values)), [], np.array(list(SHARES.values())) / sum(SHARES.values())

    def slope(trial):
        case, signs = trial
        up, down = (errors(prior.moved(x + side * PERTURBATION * signs), case)[0] for side in (1, -1))
        return (
            np.clip(np.nan_to_num(up - down), -LARGEST_DIFFERENCE, LARGEST_DIFFERENCE)
            / (2 * PERTURBATION)
            * signs
        )

    for _ in range(trials // BATCH):
        x -= RATE * in_parallel(
            slope,
            [
                (draw_case(rng, rng.choice(list(SHARES), p=chances)), rng.choice([-1, 1], len(x)))
                for _ in range(BATCH)
            ],
        ).sum(0)
        path.append(x.copy())
    return prior.moved(np.mean(path[len(path) // 2 :], 0))


def calibrate(trials="6000"):
    if not all(truths.for_calibration()) or not real_cases():
        raise Refused(
            "The calibration needs the RGL, MERL, Cornell and Mini-Diff files of docs/benchmarks.md."
        )
    prior = Prior()
    rng = np.random.default_rng(list(prior.text.encode()))  # so that a second run draws other cases
    values = descend(prior, int(trials), rng)
    cases = [draw_case(rng, kind) for kind in GEOMETRIES for _ in range(40)]
    before, after = (
        in_parallel(lambda case, v=v: errors(v, case, True), cases) for v in (prior.values, values)
    )
    values[prior.names.index("rough.doubt")] *= np.exp(np.mean(after[:, 0] - after[:, 1]))
    prior.save(values)
    print(
        f"The true error is {np.exp(np.mean(after[:, 0] - before[:, 0])):.3f} times what it was. Build again."
    )


def ablate(count="24", *names):
    """The error without each part of the basis, or without all of some, over that with it."""
    prior, rng = Prior(), np.random.default_rng(0)
    cases = [draw_case(rng, kind) for kind in SHARES for _ in range(int(count))]

    def scores(values):
        return in_parallel(lambda case: errors(values, case)[0], cases).reshape(len(SHARES), -1).mean(1)

    whole = scores(prior.values)
    parts = [
        re.sub(r".*PART_|\].*", "", n)
        for n in np.array(prior.names)[prior.scaled]
        if n.endswith(".brightness")
    ]
    header("The true error without a part, over that with it", "part", *SHARES)
    for name in names or parts:
        gone = np.isin(prior.names, [f"parts[BRDF_PART_{part}].brightness" for part in name.split("+")])
        row(name, *(f"{x:.3f}" for x in np.exp(scores(np.where(gone, 0, prior.values)) - whole)))
