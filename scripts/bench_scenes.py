"""Writes a scene for bench_growth.sh. Usage: bench_scenes.py lamps|instances COUNT OUT.gltf"""

import base64
import json
import math
import random
import struct
import sys
from typing import Any

Point = tuple[float, float, float]


def model_of(points: list[Point], triangles: list[int]) -> dict[str, Any]:
    """A glTF file with one grey, double-sided mesh and no nodes."""
    positions = b"".join(struct.pack("<3f", *point) for point in points)
    indices = struct.pack(f"<{len(triangles)}I", *triangles)
    bounds = {name: [end(axis) for axis in zip(*points)] for name, end in (("min", min), ("max", max))}
    colour = {"baseColorFactor": [0.5, 0.5, 0.5, 1], "metallicFactor": 0}
    uri = "data:application/octet-stream;base64," + base64.b64encode(positions + indices).decode()
    return {
        "asset": {"version": "2.0"},
        "buffers": [{"byteLength": len(positions + indices), "uri": uri}],
        "bufferViews": [
            {"buffer": 0, "byteLength": len(positions)},
            {"buffer": 0, "byteOffset": len(positions), "byteLength": len(indices)},
        ],
        "accessors": [
            {"bufferView": 0, "componentType": 5126, "count": len(points), "type": "VEC3", **bounds},
            {"bufferView": 1, "componentType": 5125, "count": len(triangles), "type": "SCALAR"},
        ],
        "materials": [{"pbrMetallicRoughness": colour, "doubleSided": True}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "indices": 1, "material": 0}]}],
    }


def hall_with_lamps(count: int) -> dict[str, Any]:
    """A closed hall of 40 by 4 by 40 m, with lamps scattered under its ceiling."""
    corners = [(x, y, z) for x in (-20.0, 20.0) for y in (0.0, 4.0) for z in (-20.0, 20.0)]
    walls = [(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)]
    model = model_of(corners, [wall[i] for wall in walls for i in (0, 2, 1, 0, 3, 2)])
    chance = random.Random(1)
    model["extensionsUsed"] = ["KHR_lights_punctual"]
    model["extensions"] = {"KHR_lights_punctual": {"lights": [{"type": "point", "intensity": 200 / count}]}}
    model["nodes"] = [{"mesh": 0}] + [
        {
            "translation": [chance.uniform(-19, 19), chance.uniform(2.5, 3.5), chance.uniform(-19, 19)],
            "extensions": {"KHR_lights_punctual": {"light": 0}},
        }
        for _ in range(count)
    ]
    return model


def field_of_balls(count: int) -> dict[str, Any]:
    """Instances of a ball of 20,000 triangles."""
    steps = 100
    points = [
        (math.sin(down) * math.cos(around), math.cos(down), math.sin(down) * math.sin(around))
        for down in (math.pi * row / steps for row in range(steps + 1))
        for around in (math.tau * column / steps for column in range(steps + 1))
    ]
    starts = [row * (steps + 1) + column for row in range(steps) for column in range(steps)]
    model = model_of(points, [at + i for at in starts for i in (0, 1, steps + 1, 1, steps + 2, steps + 1)])
    model["nodes"] = [
        {"mesh": 0, "translation": [3 * (i % 10), 3 * (i // 10 % 10), 3 * (i // 100)]} for i in range(count)
    ]
    return model


def main() -> None:
    kind, count, name = sys.argv[1:]
    model = {"lamps": hall_with_lamps, "instances": field_of_balls}[kind](int(count))
    model["scenes"] = [{"nodes": list(range(len(model["nodes"])))}]
    with open(name, "w", encoding="utf-8") as file:
        json.dump(model, file)


main()
