"""The picture of race_pictures.py with four shadowed lights, on real models: loose leaves, and the GLB files
that are named. Those must be uncompressed, with indices and normals."""

import json
import struct
from pathlib import Path

import numpy as np
import race_pictures
from markdown import header, row
from optics import psnr, unit
from product import render, rgl_file_or
from race import peer_ms, write_obj
from scipy.spatial.transform import Rotation

Mesh = tuple[np.ndarray, np.ndarray, np.ndarray]  # positions, normals, triangles

NUMBER_TYPES = {5120: "i1", 5121: "u1", 5122: "i2", 5123: "u2", 5125: "u4", 5126: "f4"}
ROOM = np.array((10, 5.6, 6))  # between the wall and the camera
SAMPLES = 4


def node_matrix(node: dict) -> np.ndarray:
    if "matrix" in node:
        return np.array(node["matrix"], float).reshape(4, 4, order="F")
    linear = Rotation.from_quat(node.get("rotation", [0, 0, 0, 1])).as_matrix() @ np.diag(
        node.get("scale", [1] * 3)
    )
    return np.vstack([np.column_stack([linear, node.get("translation", [0] * 3)]), [0, 0, 0, 1]])


def load_glb(path: Path) -> Mesh:
    content = path.read_bytes()
    (length,) = struct.unpack("<I", content[12:16])
    document, binary = json.loads(content[20 : 20 + length]), content[28 + length :]

    def rows(number: int, columns: int) -> np.ndarray:
        accessor = document["accessors"][number]
        view = document["bufferViews"][accessor["bufferView"]]
        item = np.dtype((NUMBER_TYPES[accessor["componentType"]], (columns,)))
        start = view.get("byteOffset", 0) + accessor.get("byteOffset", 0)
        return np.ndarray(accessor["count"], item, binary, start, view.get("byteStride", item.itemsize))

    positions: list[np.ndarray] = []
    normals, triangles = [], []
    waiting = [(number, np.eye(4)) for number in document["scenes"][document.get("scene", 0)]["nodes"]]
    while waiting:
        number, parent = waiting.pop()
        node = document["nodes"][number]
        matrix = parent @ node_matrix(node)
        waiting += [(child, matrix) for child in node.get("children", [])]
        for primitive in document["meshes"][node["mesh"]]["primitives"] if "mesh" in node else []:
            corners = rows(primitive["indices"], 1).reshape(-1, 3).astype(int) + sum(map(len, positions))
            triangles.append(corners if np.linalg.det(matrix) > 0 else np.fliplr(corners))
            positions.append(rows(primitive["attributes"]["POSITION"], 3) @ matrix[:3, :3].T + matrix[:3, 3])
            normals.append(rows(primitive["attributes"]["NORMAL"], 3) @ np.linalg.inv(matrix[:3, :3]))
    return np.vstack(positions), unit(np.vstack(normals) + 1e-12), np.vstack(triangles)


def leaves(count: int) -> Mesh:
    """A ball of loose triangles, each of them twice so as to have two sides."""
    random = np.random.default_rng(5)
    places = unit(random.normal(size=(count, 3))) * np.cbrt(random.uniform(size=(count, 1)))
    fronts = places[:, None] + random.normal(scale=count**-0.5, size=(count, 3, 3))
    both = np.concatenate([fronts, np.fliplr(fronts)])
    normals = unit(np.cross(both[:, 1] - both[:, 0], both[:, 2] - both[:, 0]))
    return both.reshape(-1, 3), normals.repeat(3, 0), np.arange(both.size // 3).reshape(-1, 3)


def set_up(mesh: Mesh) -> int:
    """Puts the model before the wall for both sides, seen from a corner. Returns the number of lights."""
    view = Rotation.from_euler("yx", (35, 20), degrees=True)
    positions, normals, triangles = view.apply(mesh[0]), view.apply(mesh[1]), mesh[2]
    positions *= np.min(ROOM / np.ptp(positions, axis=0))
    low, high = positions.min(0), positions.max(0)
    positions -= (*(low + high)[:2] / 2, low[2] + 1.4)
    write_obj("model.obj", positions, normals, positions[:, :2], triangles)
    wall = [(*corner, 0, 0, 1, 1, 0, 0) for corner in race_pictures.WALL]
    model = np.hstack([positions, normals, np.cross((0.01, 1, 0.02), normals)])
    np.vstack([wall, model]).astype("f4").tofile("vertices")
    np.vstack([(0, 1, 2), (0, 2, 3), triangles + len(wall)]).astype("u4").tofile("indices")
    lights = race_pictures.set_up(SAMPLES, True, 1)
    race_pictures.write_shaders(lights, True, 1)
    scene = json.loads(Path("scene.json").read_text())
    scene["objects"][:-1] = [{"mesh": "model.obj", "material": "material", "cull": True}]
    Path("scene.json").write_text(json.dumps(scene))
    return len(lights)


def radiance(path: str) -> np.ndarray:
    return np.frombuffer(Path(path).read_bytes()[-1920 * 1080 * 12 :], "<f4")


def race(*arguments: Path | str) -> None:
    options = [word for word in arguments if not isinstance(word, Path)]
    models = {path.stem: load_glb(path) for path in arguments if isinstance(path, Path)}
    race_pictures.prepare(rgl_file_or("satin_purple", "ggx:ax=0.05,ay=0.3,f0=0.04,kd=0.3/0.05/0.4"))
    times = "first frame, ms", "later, ms", "llvmpipe / later", "`--exhaustive` / first", "/ later"
    header("Real models at 1920 x 1080", "model", "triangles", *times, "likeness, dB")
    for name, mesh in (models | {"loose leaves": leaves(5000)}).items():
        rival = peer_ms("peer_pictures", 3, SAMPLES, set_up(mesh))
        ours = render("scene.json", "ours.pfm", "--benchmark", 5, *options)
        every = render("scene.json", "every.pfm", "--exhaustive", *options)
        first, later = ours["first_frame_ms"], ours["frame_ms"]
        ratios = rival / later, every["first_frame_ms"] / first, every["frame_ms"] / later
        likeness = psnr(radiance("ours.pfm"), radiance("every.pfm"))
        cells = f"{len(mesh[2]):,}", f"{first:.0f}", f"{later:.0f}"
        row(name, *cells, *(f"{figure:.1f}" for figure in (*ratios, likeness)))
