// A level through the manual's manifest and lines, in each engine, beside pbrbake's own capture from the camera.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import * as THREE from "three";

import { openEngine } from "./browser.js";
import { gltfOf, MIRROR, mirror, MOVER, mover, walls } from "./level_model.js";
import { EYE, SIDE } from "./pages/level_camera.js";
import { writePanorama } from "./panorama.js";
import { pbrbake } from "./programs.js";
import { createWorkspace } from "./workspace.js";

const ENGINES = {
  threejs: { heading: "three.js", probe: "ktx2", volume: "ktx2" },
  babylon: { heading: "Babylon.js", probe: "env", volume: "json" },
  playcanvas: { heading: "PlayCanvas", probe: "png", volume: "json" },
};

const folder = createWorkspace();
const write = (name, text) => writeFileSync(join(folder, name), text);
const isSun = (way) => new THREE.Vector3(...way).angleTo(new THREE.Vector3(0.4, 0.8, -0.5)) < 0.03;
writePanorama(join(folder, "sky.hdr"), (way) => (isSun(way) ? [600, 540, 420] : [0.15, 0.2, 0.3]));
write("level.glb", gltfOf(walls, true));
write("whole.gltf", gltfOf([...walls, mover], true));
write("balls.gltf", gltfOf([mirror, mover], false));
write("balls-and-lamp.gltf", gltfOf([mirror, mover], true));
write(
  "level.toml",
  `version = 1
  [[probe]]
  name = "hall"
  position = [${MIRROR.centre.toArray()}]
  cubemap = "unused.dds"
  influence = { shape = "box", inner = 1, outer = 2 }`,
);

/** The first block of code after a heading of a page of the manual. */
function blockOf(page, heading, language) {
  const text = readFileSync(new URL(`../../../docs/${page}.md`, import.meta.url), "utf8");
  return text.split(`# ${heading}\n`)[1].split(`\`\`\`${language}\n`)[1].split("```")[0];
}

/** Gives the light of a capture along any direction. */
function capture(model, at) {
  const flags = ["--sky", "sky.hdr", "--size", `${SIDE}`, "--samples", "4", "--format", "rgba32f", "--dx10"];
  pbrbake(folder, "capture", model, "--at", at.join(), ...flags, "-o", "seen.dds");
  const texels = new Float32Array(new Uint8Array(readFileSync(join(folder, "seen.dds"))).buffer, 148, 24 * SIDE ** 2);
  return ({ x, y, z }) => {
    const faces = [[x, -z, -y], [-x, z, -y], [y, x, z], [-y, x, -z], [z, x, -y], [-z, -x, -y]];
    const face = faces.reduce((best, [depth], i) => (depth > faces[best][0] ? i : best), 0);
    const [depth, ...across] = faces[face];
    const [column, row] = across.map((place) => Math.min(Math.floor(((place / depth + 1) * SIDE) / 2), SIDE - 1));
    const start = 4 * ((face * SIDE + row) * SIDE + column);
    return [...texels.subarray(start, start + 3)];
  };
}

const fromEye = capture("whole.gltf", EYE);
const fromMirror = capture("level.glb", MIRROR.centre.toArray());

/** The mean error as a share of the mean light: of all that is drawn, and of the matte ball alone. */
function errorsOf({ rgba }) {
  const sums = { all: [0, 0], mover: [0, 0] };
  const sphere = ({ centre, radius }) => new THREE.Sphere(centre, radius);
  for (let pixel = 0; pixel < SIDE ** 2; pixel++) {
    const drawn = [...rgba.subarray(4 * pixel, 4 * pixel + 3)].map((code) => code / 255);
    if (drawn[0] === 1 && drawn[1] === 0) continue;
    const [x, y] = [pixel % SIDE, Math.floor(pixel / SIDE)].map((place) => (2 * place + 1) / SIDE - 1);
    const ray = new THREE.Ray(new THREE.Vector3(...EYE), new THREE.Vector3(x, -y, -1).normalize());
    const hit = ray.intersectSphere(sphere(MIRROR), new THREE.Vector3());
    const light = hit ? fromMirror(ray.direction.clone().reflect(hit.sub(MIRROR.centre).normalize())) : fromEye(ray.direction);
    for (const sum of ray.intersectsSphere(sphere(MOVER)) ? [sums.all, sums.mover] : [sums.all]) {
      light.forEach((value, channel) => {
        sum[0] += Math.abs(drawn[channel] - Math.min(value, 1));
        sum[1] += Math.min(value, 1);
      });
    }
  }
  assert.ok(sums.all[1] > 0.3 * SIDE ** 2, "the level fills most of the picture");
  return { all: sums.all[0] / sums.all[1], mover: sums.mover[0] / sums.mover[1] };
}

for (const [preset, { heading, probe, volume }] of Object.entries(ENGINES)) {
  test(`${heading} draws a baked level as pbrbake sees it`, async (t) => {
    write(
      "bake.toml",
      blockOf("level-engines", "Levels in engines", "toml")
        .replaceAll("threejs", preset)
        .replace("{probe}.ktx2", `{probe}.${probe}`)
        .replace('volume.ktx2"', `volume.${volume}"\nspacing = 0.5`)
        .replace("size = 1024", "size = 256\nsamples = 16")
        .replace('scene = "level.toml"', "$&\nsamples = 8\nextract-lights = 1"),
    );
    pbrbake(folder, "build", "bake.toml");
    const lines = (file) =>
      blockOf("engines", heading, "js").split("// A light")[0].replace(`"sky.${probe}"`, `"${file}"`) +
      blockOf("level-engines", "Levels in engines", "js") +
      blockOf("level-engines", heading, "js");
    write("right.js", lines(`baked/probes/hall.${probe}`));
    pbrbake(folder, "capture", "level.glb", "--at", MIRROR.centre.toArray().join(), "--sky", "sky.hdr", "--samples", "4", "-o", "raw.dds");
    pbrbake(folder, "prefilter", "raw.dds", "--preset", preset, "--mirror", "--extract-lights", "1", "-o", `mirrored.${probe}`);
    write("mirrored.js", lines(`mirrored.${probe}`));

    const engine = await openEngine(`level-${preset}`, folder);
    t.after(() => engine.close());
    const right = errorsOf(await engine.render("right.js", "balls.gltf"));
    const mirrored = errorsOf(await engine.render("mirrored.js", "balls.gltf")).all;
    const twice = errorsOf(await engine.render("right.js", "balls-and-lamp.gltf")).all;
    t.diagnostic(JSON.stringify({ ...right, mirrored, twice }));
    assert.ok(right.all < 0.05);
    // Nine harmonics blur the light of a sun.
    assert.ok(right.mover < 0.15);
    assert.ok(mirrored > 0.075);
    assert.ok(twice > 0.075);
  });
}
