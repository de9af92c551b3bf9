// Lit models, in Khronos's validator and in three.js.

import assert from "node:assert/strict";
import { copyFileSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { fileURLToPath } from "node:url";

import validator from "gltf-validator";
import * as THREE from "three";
import { OBJExporter } from "three/addons/exporters/OBJExporter.js";

import { openEngine } from "./browser.js";
import { sunnyRadiance, writePanorama } from "./panorama.js";
import { pbrbake } from "./programs.js";
import { createWorkspace } from "./workspace.js";

const folder = createWorkspace();
const three = await openEngine("lightmap", folder);
after(() => three.close());

const COLOURS = { plaster: "0.8 0.78 0.72", clay: "0.7 0.2 0.1", moss: "0.2 0.45 0.25", half: "0.5 0.5 0.5" };
const library = Object.entries(COLOURS).map(([name, colour]) => `newmtl ${name}\nKd ${colour}\n`);
writeFileSync(join(folder, "all.mtl"), `${library.join("")}newmtl black\nKd 0 0 0\n`);

const box = (...sides) => new THREE.BoxGeometry(...sides);

/** Each part is a material, a geometry and a place. */
function writeLevel(file, parts) {
  const group = new THREE.Group();
  for (const [name, geometry, ...place] of parts) {
    group.add(new THREE.Mesh(geometry.translate(...place), new THREE.MeshBasicMaterial({ name })));
  }
  writeFileSync(join(folder, file), `mtllib all.mtl\n${new OBJExporter().parse(group)}`);
}

async function assertValid(file) {
  const { issues } = await validator.validateBytes(new Uint8Array(readFileSync(join(folder, file))));
  assert.deepEqual(
    issues.messages.filter(({ severity }) => severity < 2),
    [],
  );
}

test("three.js draws a floor with the light that reaches each place", async () => {
  writePanorama(join(folder, "even.hdr"), () => [1, 1, 1]);
  writeLevel("floor.obj", [
    ["half", box(8, 0.1, 4.5), 0, -0.05, 0],
    ["black", box(2, 0.1, 1), 2, 2.05, -1],
  ]);
  pbrbake(folder, "lightmap", "floor.obj", "--sky", "even.hdr", "--size", "128", "-o", "floor.glb");
  const { width, rgba } = await three.render("floor", "above");
  const toCorner = (x, z) => {
    const [a, b] = [Math.hypot(x, 2), Math.hypot(z, 2)];
    return ((x / a) * Math.atan(z / a) + (z / b) * Math.atan(x / b)) / (2 * Math.PI);
  };
  for (const [x, z] of [-2, 2].flatMap((x) => [-1, 1].map((z) => [x, z]))) {
    // The outline of the roof's bottom and of its top, which is 0.1 higher.
    const outline = (low, high) => [Math.min(low, low / 1.05), Math.max(high, high / 1.05)];
    const [[left, right], [far, near]] = [outline(1 - x, 3 - x), outline(-1.5 - z, -0.5 - z)];
    const hidden = toCorner(right, near) - toCorner(left, near) - toCorner(right, far) + toCorner(left, far);
    const drawn = rgba[4 * ((225 + 100 * z) * width + 400 + 100 * x)];
    // three.js keeps about 1 % of the light for highlights.
    assert.ok(Math.abs(drawn - 127.5 * (1 - hidden)) < 2.5, `${drawn} at ${x}, ${z}, where ${hidden} is hidden`);
  }
});

test("a hall with a sun through its windows is valid glTF, baked from OBJ and again from glTF", async () => {
  writePanorama(join(folder, "sunny.hdr"), (way) => (sunnyRadiance(way)[0] > 99 ? [16e3, 13e3, 9e3] : [1.2, 1.6, 2.4]));
  writeLevel("hall.obj", [
    ["plaster", box(8.4, 0.2, 8.4), 0, -0.1, 0],
    ["plaster", box(8.4, 0.2, 8.4), 0, 3.3, 0],
    ["clay", box(8, 3.2, 0.2), 0, 1.6, 4.1],
    ["plaster", box(8, 3.2, 0.2), 0, 1.6, -4.1],
    ["plaster", box(0.2, 3.2, 8.4), 4.1, 1.6, 0],
    ["plaster", box(0.2, 0.8, 8.4), -4.1, 0.4, 0],
    ["plaster", box(0.2, 0.4, 8.4), -4.1, 3, 0],
    ...[-3.6, -1.2, 1.2, 3.6].map((z) => ["plaster", box(0.2, 2, 1.2), -4.1, 1.8, z]),
    ...[-2, 0, 2].map((x) => ["plaster", new THREE.CylinderGeometry(0.22, 0.22, 3.2), x, 1.6, 2]),
    ["moss", box(1, 0.9, 1).rotateY(0.5), -1.6, 0.45, -1.4],
    ["plaster", new THREE.SphereGeometry(0.5, 48, 24), 0.6, 0.5, 0],
  ]);
  pbrbake(folder, "lightmap", "hall.obj", "--occlusion", "--samples", "1", "--size", "256", "-o", "first.glb");
  await assertValid("first.glb");
  const flags = ["--sky", "sunny.hdr", "--new-uvs", "--samples", "64", "--size", "256"];
  pbrbake(folder, "lightmap", "first.glb", ...flags, "--mirror", "--rotate", "90", "-o", "hall.glb");
  await assertValid("hall.glb");
  const { rgba } = await three.render("hall", "inside");
  const reds = rgba.filter((_, i) => i % 4 === 0).sort();
  assert.ok(reds[reds.length / 20] > 20, "bounced light reaches the shade");
  assert.ok(reds.at(-reds.length / 100) > 230, "the sun reaches the floor");
});

test("the lit models of unusual levels pass the validator", async () => {
  const cases = fileURLToPath(new URL("../../cases/levels", import.meta.url));
  const names = "two-scenes.gltf texcoord1.gltf big_ground.gltf outward-room.gltf morph-normals.gltf lamp-kept.gltf";
  const objs = "tiled.obj painted.obj dissolve.obj survey.obj ke-map.obj";
  for (const name of `${names} room_no_material.gltf ground_draco.glb ground_meshopt.glb ${objs}`.split(" ")) {
    for (const file of readdirSync(cases)) copyFileSync(join(cases, file), join(folder, file));
    const flags = ["--sky", "white.hdr", "--samples", "1", "--size", "64"];
    pbrbake(folder, "lightmap", name, ...flags, "-o", "lit.glb");
    await assertValid("lit.glb");
    if (name !== "outward-room.gltf") continue;
    pbrbake(folder, "lightmap", name, ...flags, "--texels-per-unit", "20", "-o", "lit.glb");
    await assertValid("lit.glb");
  }
});

test("the models that material and wet write pass the validator", async () => {
  copyFileSync(new URL("../../cases/masked_leaf.glb", import.meta.url), join(folder, "leaf.glb"));
  for (const [command, ...flags] of [
    ["wet"],
    ["material", "--workflow", "specular"],
    ["material", "--mips", "ktx2"],
  ]) {
    pbrbake(folder, command, "leaf.glb", "-o", "changed", ...flags);
    await assertValid("changed/leaf.glb");
  }
});

test("hair strips pass the validator too", async () => {
  writeFileSync(join(folder, "guides.obj"), "v 0 0 0\nv 0 -1 0\nv 0 0 0\nv 1 1 1\nv 1 0 2\nl 1 2 3\nl 4 5\n");
  pbrbake(folder, "hair", "guides.obj", "-o", "hair.glb");
  await assertValid("hair.glb");
});
