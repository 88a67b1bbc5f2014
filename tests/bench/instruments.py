"""Five kinds of instrument, which measure a known material with noise."""

import numpy as np
from optics import unit
from product import measured
from scattered import cornell, directions

NOISE, NOISE_FLOOR = 0.03, 2e-4


def grid(incidences, thetas, phis):
    i, t, p = (a.ravel() for a in np.meshgrid(incidences, thetas, phis, indexing="ij"))
    return np.radians(np.stack([i, 0 * i, t, p], 1))


def around_mirror(incidences, radii, azimuths, digits=6):
    t, p, a = (np.radians(x.ravel()) for x in np.meshgrid(incidences, radii, azimuths, indexing="ij"))
    x, y, z = np.sin(p) * np.cos(a), np.sin(p) * np.sin(a), np.cos(p)
    wo = unit(np.stack([x * np.cos(t) - z * np.sin(t), y, x * np.sin(t) + z * np.cos(t)], 1))
    return np.unique(
        np.stack([t, 0 * t, np.arccos(wo[:, 2]), np.arctan2(wo[:, 1], wo[:, 0])], 1).round(digits), axis=0
    )


def geometries():
    """Rows of theta_i, phi_i, theta_o, phi_o in radians. No detector sees beyond 80 degrees, or within 4 of
    the lamp. Cornell's gonioreflectometer is there only with one of its files."""
    spots = (
        [(45, a) for a in (-15, 15, 25, 45, 75, 110)]
        + [(15, a) for a in (-15, 15, 45, 80)]
        + [(65, a) for a in (-10, 15, 45)]
    )
    every = {
        "imaging": grid([0, 20, 40, 60], np.arange(1, 76), np.arange(0, 360, 10)),
        "scatterometer": around_mirror(
            [10, 30, 50, 70], [0, 1, 2, 4, 7, 10, 15, 20, 30, 45, 60, 80, 100, 120], np.arange(0, 181, 15)
        ),
        "in-plane": grid([10, 30, 50, 70], np.arange(0, 81, 2), [0, 180]),
        "handheld": np.radians(
            [(i, 0, abs(i - a), 180 * (i > a)) for i, a in spots]
            + [(45, 0, 45, 180), (60, 0, 60, 180), (20, 0, 20, 180)]
        ),
    }
    for path in measured("cornell/krylon_blue.brdf"):
        every["Cornell"] = cornell(path)[0]
    for name, angles in every.items():
        wi, wo = directions(angles)
        yield name, angles[(angles[:, 2] < np.radians(80.5)) & ((wi * wo).sum(1) < np.cos(np.radians(4)))]


def add_noise(values, rng):
    gains = 1 + NOISE * rng.standard_normal((len(values), 1))
    return values * gains + NOISE_FLOOR * rng.standard_normal(values.shape)


def measure(truth, angles, seed=1):
    return add_noise(truth(*directions(angles)), np.random.default_rng(seed))
