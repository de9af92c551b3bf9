"""Rooms of rectangles as glTF, with second UVs that follow the edges of texels."""

import base64
import json
import math
from pathlib import Path

import numpy

SIZE = 80
CELL = 20
WHITE, RED, GREEN, LAMP = range(4)
COLOURS = [(0.73, 0.73, 0.73), (0.65, 0.05, 0.05), (0.12, 0.45, 0.15), (0, 0, 0)]


def box(centre, half, degrees=0.0):
    """Each face as a corner and two edges, turned outwards: +X, -X, +Y, -Y, +Z, -Z."""
    c, s = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    axes = numpy.array([[c, 0, -s], [0, 1, 0], [s, 0, c]]) * numpy.array(half)[:, None]
    faces = []
    for axis in range(3):
        for sign in (1, -1):
            u, v = axes[(axis + 1) % 3] * sign, axes[(axis + 2) % 3]
            faces.append((centre + axes[axis] * sign - u - v, 2 * u, 2 * v))
    return faces


def inside(faces):
    return [(corner, v, u) for corner, u, v in faces]


def cornell_box():
    walls = list(zip(inside(box((0, 1, 0), (1, 1, 1))), [GREEN, RED, WHITE, WHITE, None, WHITE]))
    blocks = box((-0.33, 0.6, -0.3), (0.3, 0.6, 0.3), 17), box((0.35, 0.3, 0.35), (0.3, 0.3, 0.3), -17)
    faces = [(face, WHITE) for block in blocks for i, face in enumerate(block) if i != 3]
    lamp = ((-0.25, 1.98, -0.2), (0.5, 0, 0), (0, 0, 0.4)), LAMP
    return [*walls[:4], walls[5], *faces, lamp], None


def sunny_room():
    walls = list(zip(inside(box((0, 1.25, 0), (2, 1.25, 2))), [None, RED, WHITE, WHITE, GREEN, WHITE]))
    frame = [(0, -2, 0.8, 4), (2.1, -2, 0.4, 4), (0.8, -2, 1.3, 1.2), (0.8, 0.8, 1.3, 1.2)]
    window = [(((2, y, z), (0, 0, depth), (0, height, 0)), WHITE) for y, z, height, depth in frame]
    return [*walls[1:], *window], 10.0


ROOMS = {"cornell": cornell_box, "sunny": sunny_room}


def cell_of(index):
    """Left, top and side of a rectangle's texels."""
    return index % 4 * CELL + 1, index // 4 * CELL + 1, CELL - 2


def write_room(name):
    """Writes NAME.gltf, and returns which texels lie on what reflects light."""
    faces, sun = ROOMS[name]()
    gltf = {key: [] for key in ("buffers", "bufferViews", "accessors")}

    def accessor(rows):
        values = numpy.array(rows, "<f4")
        at = len(gltf["buffers"])
        uri = "data:application/octet-stream;base64," + base64.b64encode(values.tobytes()).decode()
        gltf["buffers"].append({"byteLength": values.nbytes, "uri": uri})
        gltf["bufferViews"].append({"buffer": at, "byteLength": values.nbytes})
        gltf["accessors"].append({"bufferView": at, "componentType": 5126, "count": len(values),
                                  "type": f"VEC{values.shape[1]}",
                                  "min": values.min(0).tolist(), "max": values.max(0).tolist()})
        return at

    corners = numpy.array([(0, 0), (1, 0), (1, 1), (0, 0), (1, 1), (0, 1)])
    used = numpy.zeros((SIZE, SIZE), bool)
    primitives = []
    for index, ((corner, u, v), material) in enumerate(faces):
        left, top, side = cell_of(index)
        used[top:top + side, left:left + side] = material != LAMP
        uvs = accessor((corners * side + (left, top)) / SIZE)
        attributes = {"POSITION": accessor(corner + corners @ [u, v]), "TEXCOORD_0": uvs, "TEXCOORD_1": uvs}
        primitives.append({"attributes": attributes, "material": material})
    materials = [{"doubleSided": True,
                  "pbrMetallicRoughness": {"baseColorFactor": [*colour, 1], "metallicFactor": 0}}
                 for colour in COLOURS]
    materials[LAMP] |= {"doubleSided": False, "emissiveFactor": [1, 0.8, 0.5],
                        "extensions": {"KHR_materials_emissive_strength": {"emissiveStrength": 15}}}
    gltf |= {"asset": {"version": "2.0"}, "meshes": [{"primitives": primitives}], "materials": materials,
             "nodes": [{"mesh": 0}], "extensionsUsed": ["KHR_materials_emissive_strength"]}
    if sun:
        turn = numpy.array([-0.25, 0.52, 0.17, 0.8])
        gltf["extensionsUsed"].append("KHR_lights_punctual")
        gltf["extensions"] = {"KHR_lights_punctual": {"lights": [{"type": "directional", "intensity": sun}]}}
        gltf["nodes"].append({"rotation": (turn / numpy.linalg.norm(turn)).tolist(),
                              "extensions": {"KHR_lights_punctual": {"light": 0}}})
    gltf |= {"scenes": [{"nodes": list(range(len(gltf["nodes"])))}], "scene": 0}
    Path(f"{name}.gltf").write_text(json.dumps(gltf))
    return used
