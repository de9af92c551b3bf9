// Extracted lights, added to each engine with the lines of docs/engines.md.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, test } from "node:test";

import validator from "gltf-validator";

import { openEngine } from "./browser.js";
import { irradiances, sunnyRadiance, writePanorama } from "./panorama.js";
import { assertAlike, assertUnlike } from "./pictures.js";
import { pbrbake } from "./programs.js";
import { createWorkspace } from "./workspace.js";

const folder = createWorkspace();
writePanorama(join(folder, "sunny.hdr"), sunnyRadiance);

function bake(preset, file, ...flags) {
  const words = ["prefilter", "sunny.hdr", "-o", file, "--preset", preset, "--json", ...flags];
  return JSON.parse(pbrbake(folder, ...words)).lights;
}

async function withEngine(preset, use) {
  const engine = await openEngine(preset, folder);
  try {
    await use(engine);
  } finally {
    await engine.close();
  }
}

// In 8-bit steps. Nine harmonics follow a sun only roughly.
const PRESETS = {
  babylon: ["env", 10],
  filament: ["ktx", 7],
  gltf: ["ktx2", 3],
  playcanvas: ["png", 3],
  threejs: ["ktx2", 3],
  "threejs-cubeuv": ["ktx2", 3],
};

describe("a sun that was taken out of the sky", { timeout: 600_000 }, () => {
  for (const [preset, [extension, limit]] of Object.entries(PRESETS)) {
    test(`lights a ball in ${preset} as it did in the sky`, (t) =>
      withEngine(preset, async ({ render }) => {
        const [whole, sky] = ["whole", "sky"].map((name) => `${preset}_${name}.${extension}`);
        bake(preset, whole);
        const lights = bake(preset, sky, "--extract-lights", "1", "--lights-file", `${preset}_sky.gltf`);
        const reference = await render(whole, "diffuse");
        assertAlike(t, await render(sky, "diffuse", lights), reference, limit);
        assertUnlike(t, await render(sky, "diffuse"), reference, limit);
      }));
  }

  test("and the sky light a ball in three.js as the sum over the whole panorama does", (t) =>
    withEngine("threejs", async ({ render }) => {
      const lights = bake("threejs", "sum.ktx2", "--extract-lights", "1");
      const { width, height, rgba } = await render("sum.ktx2", "lambert", lights);
      // The first view is from (4, 0, 0), and the fifth from (0, 0, 4). Each has a field of 30°.
      const points = [0, 4].flatMap((view) =>
        Array.from({ length: 25 }, (_, i) => {
          const [x, y] = [i % 5, Math.floor(i / 5)].map((step) => 32 + 24 * step);
          const [right, down] = [x, y].map((at) => ((2 * at + 1) / height - 1) * Math.tan(Math.PI / 12));
          const slant = 1 + right * right + down * down;
          const depth = (4 - Math.sqrt(16 - 15 * slant)) / slant;
          const [across, up, back] = [right * depth, -down * depth, 4 - depth];
          // three.js has the panorama's middle at +X, and what is right of that at +Z.
          const normal = view === 0 ? [-across, up, back] : [back, up, across];
          return { start: 4 * (y * width + view * height + x), normal };
        }),
      );
      const sums = irradiances(sunnyRadiance, points.map(({ normal }) => normal));
      const errors = points.flatMap(({ start }, i) =>
        sums[i].map((irradiance, c) => {
          const code = 255 * (1.055 * ((0.3 * irradiance) / Math.PI) ** (1 / 2.4) - 0.055);
          return Math.abs(rgba[start + c] - code);
        }),
      );
      t.diagnostic(`the worst of ${errors.length} values is ${Math.max(...errors).toFixed(2)} steps off`);
      assert.ok(Math.max(...errors) < 1.5);
    }));

  test("is written as glTF that Khronos's validator passes", async () => {
    for (const count of ["0", "2"]) {
      bake("bevy", "b.ktx2", "--extract-lights", count, "--lights-file", "b.gltf");
      const { issues } = await validator.validateString(readFileSync(join(folder, "b.gltf"), "utf8"));
      assert.deepEqual(issues.messages, []);
    }
  });
});
