"""Materials whose every value is known without the product: RGL files, MERL networks and models."""

from functools import cache
from pathlib import Path

import nbrdf
import rgl
from optics import ggx, ward
from product import Refused, measured

# Under the names that brdf-factorize has for them.
MODELS = {
    "ggx:ax=0.1,ay=0.1,f0=0.95/0.64/0.54": ggx(0.1, 0.1, (0.95, 0.64, 0.54)),
    "ward:ax=0.15,ay=0.15,ks=0.1,kd=0.2/0.1/0.05": ward(0.15, 0.15, [0.1] * 3, (0.2, 0.1, 0.05)),
}


@cache
def merl():
    return {
        f"merl:{name}": f for path in measured("nbrdf/merl_nbrdf.zip") for name, f in nbrdf.load(path).items()
    }


def held_out():
    """A third of the RGL files and a quarter of the MERL materials, which the calibration never sees."""
    return measured("rgl/*.bsdf")[1::3] + list(merl())[1::4]


@cache
def for_calibration():
    """The other RGL files, and the other MERL materials."""
    unseen = held_out()
    return [[m for m in group if m not in unseen] for group in (measured("rgl/*.bsdf"), merl())]


@cache
def load(source):
    if isinstance(source, Path):
        return rgl.load(source)
    known = MODELS.get(source) or merl().get(source)
    if not known:
        raise Refused(f"{source} is not an RGL file, merl:NAME, or one of {', '.join(MODELS)}")
    return known
