#!/usr/bin/env python3
"""Fits samples held in NumPy arrays with libbrdf, then evaluates, saves and renders the material.

usage: numpy_fit.py [PATH/TO/libbrdf.so]
"""

import ctypes
import json
import sys
from ctypes import POINTER, c_bool, c_char, c_char_p, c_int, c_size_t, c_ubyte, c_void_p
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Result = TypeVar("Result")


class Error(ctypes.Structure):
    _fields_ = [("status", c_int), ("line", c_size_t), ("file", c_char * 1024), ("cause", c_char * 1024)]


class RenderOptions(ctypes.Structure):
    """The library reads `size` bytes of an options struct, so later fields can be left out."""

    _fields_ = [("size", c_size_t), ("width", c_int), ("height", c_int)]


def load_library(path: str) -> ctypes.CDLL:
    floats = np.ctypeslib.ndpointer(np.float32, ndim=2, flags="C_CONTIGUOUS")
    error = POINTER(Error)
    signatures: dict[str, list[Any]] = {  # the result, then the arguments
        "brdf_source_from_samples": [c_void_p, floats, c_size_t, c_void_p, error],
        "brdf_fit": [c_void_p, c_void_p, c_void_p, error],
        "brdf_material_eval": [None, c_void_p, c_size_t, floats, floats, floats],
        "brdf_material_report": [c_char_p, c_void_p],
        "brdf_material_save": [c_bool, c_void_p, c_char_p, error],
        "brdf_scene_from_material": [c_void_p, c_void_p, error],
        "brdf_render": [c_void_p, c_void_p, POINTER(RenderOptions), error],
        "brdf_image_srgb": [POINTER(c_ubyte), c_void_p],
        **{f"brdf_{kind}_free": [None, c_void_p] for kind in ("source", "material", "scene", "image")},
    }
    library = ctypes.CDLL(path)
    for name, (result, *arguments) in signatures.items():
        function = getattr(library, name)
        function.restype, function.argtypes = result, arguments
    return library


def checked(result: Result, error: Error) -> Result:
    if not result:
        raise RuntimeError(error.cause.decode(errors="replace"))
    return result


def fit(library: ctypes.CDLL, wi: Array, wo: Array, rgb: Array) -> int:
    """Takes arrays of shape (n, 3). A row of wi, wo, rgb and a weight is a brdf_sample."""
    samples = np.ascontiguousarray(np.column_stack([wi, wo, rgb, np.ones(len(wi))]), np.float32)
    error = Error()
    source = checked(library.brdf_source_from_samples(samples, len(samples), None, error), error)
    material: int = library.brdf_fit(source, None, error)
    library.brdf_source_free(source)
    return checked(material, error)


def evaluate(library: ctypes.CDLL, material: int, wi: Array, wo: Array) -> Array:
    wi, wo = (np.ascontiguousarray(w, np.float32) for w in np.broadcast_arrays(wi, wo))
    if wi.shape[1:] != (3,):
        raise ValueError("directions must have the shape (n, 3)")
    rgb = np.empty_like(wi)
    library.brdf_material_eval(material, len(wi), wi, wo, rgb)
    return rgb


def render(library: ctypes.CDLL, material: int, side: int) -> Array:
    """Returns RGBA bytes of shape (side, side, 4)."""
    error = Error()
    scene = checked(library.brdf_scene_from_material(material, error), error)
    image = library.brdf_render(scene, RenderOptions(ctypes.sizeof(RenderOptions), side, side), error)
    library.brdf_scene_free(scene)
    pixels = np.ctypeslib.as_array(library.brdf_image_srgb(checked(image, error)), (side, side, 4)).copy()
    library.brdf_image_free(image)
    return pixels


def measure(count: int, seed: int) -> tuple[Array, Array, Array]:
    """Stands in for an instrument: random directions, and a blue paint's reflectance at them."""
    directions = np.random.default_rng(seed).normal(size=(2, count, 3))
    directions[..., 2] = np.abs(directions[..., 2])
    wi, wo = directions / np.linalg.norm(directions, axis=2, keepdims=True)
    half_cosine = (wi + wo)[:, 2:] / np.linalg.norm(wi + wo, axis=1, keepdims=True)
    return wi, wo, np.array([0.01, 0.04, 0.15]) + 0.8 * half_cosine**60


def main() -> None:
    library = load_library(sys.argv[1] if len(sys.argv) > 1 else "libbrdf.so.0")
    material = fit(library, *measure(20000, seed=1))
    print("factors:", json.loads(library.brdf_material_report(material))["factors"])

    wi, wo, truth = measure(5000, seed=2)
    difference = np.log(evaluate(library, material, wi, wo) + 0.001) - np.log(truth + 0.001)
    print(f"log-RMS on new directions: {np.sqrt(np.mean(difference**2)):.4f}")
    print("centre pixel:", render(library, material, 128)[64, 64])

    error = Error()
    checked(library.brdf_material_save(material, b"blue-paint", error), error)
    library.brdf_material_free(material)


if __name__ == "__main__":
    main()
