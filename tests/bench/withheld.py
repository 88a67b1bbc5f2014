"""Real measurements with whole incidences left out: those of 40 and 50 degrees, and those from 60 on."""

import numpy as np
import rival_lobes
from optics import log_rms
from product import Fit, measured, write_table
from scattered import cornell, directions, mini_diff


def files():
    return measured("astm/C*.astm") + measured("cornell/*.brdf")


def is_held_out(path):
    """From the calibration: every other file."""
    return files().index(path) % 2 == 1


def splits(path):
    """For each case: its name, and the angles and values that are kept and that are left out."""
    angles, values = (mini_diff if path.suffix == ".astm" else cornell)(path)
    incidence = np.degrees(angles[:, 0]).round()
    for name, out in (("between", np.isin(incidence, (40, 50))), ("beyond", incidence >= 60)):
        yield name, (angles[~out], values[~out]), (angles[out], values[out])


def scores(path):
    """For each case: its name, and the rival's log-RMS and ours on what was left out."""
    for name, (angles, values), (unseen, truth) in splits(path):
        fits = rival_lobes.fit(*directions(angles), values), Fit(write_table(angles, values))
        yield name, *(log_rms(f(*directions(unseen)), truth) for f in fits)
