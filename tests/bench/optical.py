"""Default fits of optical surfaces from scans in the plane of incidence, against the surfaces themselves.

Each seed draws other parameters, incidences and noise. Seeds 0 to 2 served to design the fit."""

import numpy as np
from markdown import header, row
from optics import dot, pairs, unit
from product import Fit, write_table
from scattered import directions

TEST = pairs(20_000, 2)
NOISE = 0.03
UNSEEN_SEEDS = (11, 12, 13)


class Angles:
    """What the surfaces depend on."""

    def __init__(self, wi, wo):
        self.beta = np.hypot(*(wi + wo)[:, :2].T)
        self.half = np.arctan2(self.beta, (wi + wo)[:, 2])
        self.phase = 2 * np.arcsin(np.linalg.norm(wi - wo, axis=1) / 2)
        self.cosines, self.mean_cosine = wi[:, 2] * wo[:, 2], (wi[:, 2] + wo[:, 2]) / 2
        self.facing = dot(wi, unit(wi + wo))


def step(x):
    return (1 - np.tanh(x / 2)) / 2


def surfaces(rng):
    """For each name: f of Angles, the kind of scan, and the instrument's noise in the dark."""

    def some(low, high):
        return np.exp(rng.uniform(np.log(low), np.log(high)))

    knee, slope, level = some(8e-4, 5e-3), some(1.4, 3), some(1e-7, 1e-5)
    radius, width, base = some(0.08, 0.35), some(0.004, 0.012), some(3e-4, 5e-3)
    sharp, rough, dark = some(0.004, 0.02), some(0.15, 0.5), some(3e-6, 3e-4)

    def polish(a):
        return level * (knee**2 + a.beta**2) ** (-slope / 2)

    def ring(x, centre, across):
        return np.exp(-(((x - centre) / across) ** 2))

    def black(a):
        return dark * (1 + (0.4 + 60 * (1 - a.facing) ** 4) * ring(np.tan(a.half), 0, rough) / a.mean_cosine)

    def tape(a):
        return 0.02 + 0.02 / sharp**2 * a.cosines / (1 + (a.phase / sharp) ** 2) ** 1.7

    return {
        "ABg mirror": (lambda a: level / (knee**slope + a.beta**slope), "mirror", 2e-8),
        "K-correlation mirror": (lambda a: polish(a) * a.cosines, "mirror", 2e-8),
        "dusty mirror": (lambda a: polish(a) + 1e-3 / (1 + (a.beta / radius) ** 2) ** 1.5, "mirror", 2e-8),
        "mirror with facets": (lambda a: level * (knee**2 + a.half**2) ** (-slope / 2), "mirror", 2e-8),
        "top hat": (lambda a: base + 0.2 / radius**2 * step((a.beta - radius) / width), "fine", 1e-6),
        "top hat of facets": (
            lambda a: base + 0.2 / radius**2 * step((2 * a.half - radius) / width),
            "fine",
            1e-6,
        ),
        "Gaussian diffuser": (lambda a: base / 30 + 0.2 / radius**2 * ring(a.beta, 0, radius), "fine", 1e-6),
        "two rings": (
            lambda a: base + ring(a.beta, radius, 2 * width) + 0.3 * ring(a.beta, 2 * radius, 3 * width),
            "fine",
            1e-6,
        ),
        "retroreflector": (tape, "retro", 1e-5),
        "glossy retroreflector": (lambda a: tape(a) + 2 * ring(a.half, 0, radius / 3), "retro", 1e-5),
        "opposition surge": (
            lambda a: 0.05 / a.mean_cosine * (1 + 2 / (1 + a.phase / (3 * sharp))),
            "retro",
            1e-5,
        ),
        "black coating": (black, "coarse", dark / 50),
    }


def scan(kind, incidences):
    """Rows of theta_i, phi_i, theta_o, phi_o in radians. The detector shades the lamp within 2 degrees,
    unless it looks through a beam splitter."""
    rows = []
    for light in incidences:
        offsets = np.outer([-1, 1], np.geomspace(0.04, 90, 64)).ravel()
        swing = {
            "mirror": light + offsets,
            "retro": np.r_[
                offsets[(abs(offsets) > 0.2) & (abs(offsets) < 10)] - light, np.arange(-80, 81, 2)
            ],
            "fine": np.arange(-85, 85, 0.5),
            "coarse": np.arange(-85, 85, 2.5),
        }[kind]
        swing = swing[(abs(swing) <= 85) & (abs(swing + light) > (0.1 if kind == "retro" else 2))]
        rows += [(light, 0, abs(theta), 180 * (theta > 0)) for theta in swing]
    return np.radians(rows)


def tis(f, degrees, side):
    """Over the unit disc, on a spiral about the mirror direction (side -1) or the light (side 1)."""
    count, light = 12_000, np.array([np.sin(np.radians(degrees)), 0, np.cos(np.radians(degrees))])
    u = (np.arange(count) + 0.5) / count
    radius, turn = 2 * u**4, np.arange(count) * np.pi * (3 - np.sqrt(5))
    x, y = side * light[0] + radius * np.cos(turn), radius * np.sin(turn)
    inside = x * x + y * y < 0.9975
    wo = np.stack([x, y, np.sqrt(abs(1 - x * x - y * y))], 1)[inside]
    return f(np.broadcast_to(light, wo.shape), wo) @ (16 * np.pi * radius * u**3 / count)[inside]


def score(surface, kind, dark_noise, rng):
    """The log-RMS at the samples and everywhere, the worst factor in TIS, and the fit's report."""
    incidences = np.array([8, 30, 58] if kind == "mirror" else [10, 28, 47, 66]) + rng.integers(-4, 5)
    angles = scan(kind, incidences)
    measured = directions(angles)

    def truth(wi, wo):
        return surface(Angles(wi, wo))

    values = truth(*measured) * rng.normal(1, NOISE, len(angles)) + rng.normal(0, dark_noise, len(angles))
    fit = Fit(write_table(angles, np.tile(values[:, None], 3)))

    def green(wi, wo):
        return fit(wi, wo)[:, 1]

    def error(at):
        return np.sqrt(np.mean(np.log((green(*at) + 5 * dark_noise) / (truth(*at) + 5 * dark_noise)) ** 2))

    side = 1 if kind == "retro" else -1
    worst = max(abs(np.log(tis(green, t, side) / tis(truth, t, side))) for t in incidences)
    return error(measured), error(TEST), np.exp(worst), fit.report, fit.seconds


def report(*seeds):
    header(
        "Optical surfaces",
        "surface",
        "seed",
        "at the samples",
        "everywhere",
        "expected",
        "TIS off by",
        "taken as",
        "seconds",
    )
    figures = []
    for seed in map(int, seeds or UNSEEN_SEEDS):
        rng = np.random.default_rng(seed)
        for name, surface in surfaces(rng).items():
            near, everywhere, off, said, seconds = score(*surface, rng)
            figures.append((near, everywhere, said["expected_log_rms"], off, name == "black coating"))
            row(name, seed, *(f"{x:.3f}" for x in figures[-1][:4]), said.get("explanation"), f"{seconds:.1f}")
    near, everywhere, expected, off, is_black = np.transpose(figures)
    header("In all", "figure", "result")
    row("log-RMS at the samples", f"{np.exp(np.log(near).mean()):.3f}, at worst {near.max():.3f}")
    row("log-RMS everywhere", f"{np.exp(np.log(everywhere).mean()):.3f}, at worst {everywhere.max():.3f}")
    row("TIS, at worst", f"{off[is_black == 0].max():.3f} x; of the black {off[is_black == 1].max():.3f} x")
    row("errors understated by more than 2 x", f"{np.sum(everywhere > 2 * expected)} of {len(figures)}")
