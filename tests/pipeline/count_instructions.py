#!/usr/bin/env python3
"""usage: count_instructions.py BUILD/bin

Counts the instructions of one frame on the AVX2 kernel, the widest that Valgrind runs, and times that frame
on one thread. The scene is bench_frame's first."""

import collections
import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path

SOURCE = "ggx:ax=0.05,ay=0.3,f0=0.95/0.64/0.54"
LIGHTS = [(6, 6, 8), (-7, 3, 7), (0, -6, 9), (2, 8, 3)]
SPHERE = {"shape": "sphere", "segments": 32, "scale": 1.25, "material": "classic", "cull": True}
SCENE = {
    "image": {"width": 1920, "height": 1080},
    "camera": {"eye": [0, 0, 10]},
    "lights": [{"position": p, "intensity": 60} for p in LIGHTS],
    "objects": [{**SPHERE, "translate": [2.5 * x, 2.4 * y, 0]} for y in range(-1, 2) for x in range(-2, 3)],
}


def output(*command):
    return subprocess.run([str(word) for word in command], check=True, capture_output=True, text=True).stdout


def kind_of(mnemonic):
    if re.match("vdiv|vsqrt", mnemonic):
        return "vector divisions and roots"
    if re.match("vmov|vp?broadcast|vzero", mnemonic):
        return "vector loads, stores and moves"
    return "other vector operations" if mnemonic.startswith("v") else "scalar"


def count_kinds(profile, program):
    listing = output("objdump", "--disassemble", "--no-show-raw-insn", program)
    mnemonics = {int(at, 16): name for at, name in re.findall(r"^ +([0-9a-f]+):\s+(\S+)", listing, re.M)}
    counts = collections.Counter()
    in_program, previous = False, ""
    for line in profile.read_text().splitlines():
        if line.startswith("ob="):
            in_program = line.endswith(program.name)
        elif line.startswith("0x") and not previous.startswith("calls="):
            address, _, count = line.split()
            counts[kind_of(mnemonics.get(int(address, 16), "")) if in_program else "scalar"] += int(count)
        previous = line
    return counts


def main(programs, folder):
    output(programs / "brdf-factorize", SOURCE, "--layout", "classic", "-o", folder / "classic")
    (folder / "scene.json").write_text(json.dumps(SCENE))
    program, profile = programs / "brdf-render", folder / "profile"
    render = [program, folder / "scene.json", "-o", folder / "frame.png", "--kernel", "avx2", "--threads", 1]
    options = ["--tool=callgrind", "--dump-instr=yes", "--compress-pos=no", "--compress-strings=no"]
    output(
        "valgrind",
        *options,
        "--toggle-collect=brdf_renderer_draw",
        f"--callgrind-out-file={profile}",
        *render,
    )
    for kind, count in count_kinds(profile, program).most_common():
        print(f"{count / 1e6:7.1f} million {kind}")
    print(f"{json.loads(output(*render, '--benchmark', 15, '--json'))['frame_ms']:7.1f} ms")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(sys.argv[1]), Path(scratch))
