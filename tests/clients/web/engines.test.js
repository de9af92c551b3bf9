// Each preset in its engine, beside that engine's own filtering of the same panorama.

import assert from "node:assert/strict";
import { after, before, describe, test } from "node:test";

import { openEngine } from "./browser.js";
import { assertAlike, assertUnlike } from "./pictures.js";
import { pbrbake } from "./programs.js";
import { createWorkspace, PANORAMA } from "./workspace.js";

// Limits are in 8-bit steps, and allow for the engines' sampling and interpolation.
const ENGINES = {
  babylon: {
    extension: "env",
    // The size of the page's import, so that a mirror is as sharp in both.
    flags: ["--size", "128"],
    limits: { mirror: 2.5, satin: 1.5, rough: 1, diffuse: 0.8 },
    wrongRamp: ["linear", "satin"],
    // The ramp depends on the size.
    variants: { "the preset's own size": [] },
  },
  threejs: {
    extension: "ktx2",
    limits: { mirror: 0.8, satin: 1.3, rough: 0.5, diffuse: 0.5 },
    wrongRamp: ["linear", "satin"],
    variants: { "a size of 128": ["--size", "128"] },
  },
  "threejs-cubeuv": {
    extension: "ktx2",
    // Its own filter blurs less than GGX does, so the current three.js is the stricter judge.
    ownLimits: { mirror: 3.5, satin: 9, rough: 6, diffuse: 2 },
    judge: "threejs",
    limits: { mirror: 4.5, satin: 4, rough: 3, diffuse: 0.6 },
    wrongRamp: ["babylon", "satin"],
    variants: { "a size of 64": ["--size", "64"], RGB9E5: ["--format", "rgb9e5"] },
  },
  playcanvas: {
    extension: "png",
    limits: { mirror: 5, satin: 1, rough: 1, diffuse: 1 },
    wrongRamp: ["filament", "rough"],
    variants: { "a size of 1024": ["--size", "1024"] },
  },
  gltf: {
    extension: "ktx2",
    flags: ["--size", "64"],
    // Its own filter reads its samples from mips that are too blurred.
    limits: { mirror: 2.5, satin: 1.8, rough: 1.8, diffuse: 2, velvet: 1.6, felt: 0.9 },
    wrongRamp: ["filament", "satin"],
  },
};

const MOVES = { mirrored: ["--mirror"], turned: ["--rotate", "90"] };

for (const [preset, settings] of Object.entries(ENGINES)) {
  const { extension, flags = [], limits, wrongRamp, variants = {}, judge, ownLimits = limits } = settings;

  describe(`the ${preset} preset, against its engine's own filter`, { timeout: 600_000 }, () => {
    const folder = createWorkspace();
    const references = {};
    const own = {};
    const bakes = {};
    let engine;

    function bake(name, ...more) {
      const file = `${name}.${extension}`;
      pbrbake(folder, "prefilter", PANORAMA, "-o", file, "--preset", preset, ...more);
      return file;
    }

    before(async () => {
      bakes.ours = bake("ours", ...flags);
      for (const [move, more] of Object.entries(MOVES)) bakes[move] = bake(move, ...flags, ...more);
      engine = await openEngine(preset, folder);
      const other = judge && (await openEngine(judge, folder));
      try {
        for (const ball of Object.keys(limits)) {
          own[ball] = await engine.render(PANORAMA, ball);
          references[ball] = other ? await other.render(PANORAMA, ball) : own[ball];
        }
      } finally {
        await other?.close();
      }
    });
    after(() => engine?.close());

    if (preset.startsWith("threejs")) {
      test("UASTC HDR looks as halves do, and the page filters nothing", async (t) => {
        const small = bake("small", "--format", "uastc-hdr");
        for (const ball of Object.keys(limits)) {
          const [picture, halves] = [await engine.render(small, ball), await engine.render(bakes.ours, ball)];
          // The smallest levels have strong changes of hue within a block.
          assertAlike(t, picture, halves, 1.6);
          assert.equal(picture.draws, halves.draws);
        }
      });
    }

    // Babylon.js decodes its RGBD on the GPU.
    if (preset !== "babylon") {
      test("the page filters nothing as it loads our bake", async () => {
        assert.equal((await engine.render(bakes.ours, "diffuse")).draws, own.diffuse.draws);
        assert.ok(own.mirror.draws > own.diffuse.draws + 5);
      });
    }

    for (const [ball, limit] of Object.entries(limits)) {
      test(`a ${ball} ball looks the same in our bake`, async (t) => {
        const picture = await engine.render(bakes.ours, ball);
        assertAlike(t, picture, references[ball], limit);
        if (judge) assertAlike(t, picture, own[ball], ownLimits[ball]);
      });
    }

    Object.entries(variants).forEach(([variant, more], i) => {
      test(`a satin ball looks the same with ${variant}`, async (t) => {
        const picture = await engine.render(bake(`variant${i}`, ...more), "satin");
        assertAlike(t, picture, references.satin, limits.satin);
      });
    });

    test("a ball gives away the wrong ramp", async (t) => {
      const [ramp, ball] = wrongRamp;
      const picture = await engine.render(bake("ramp", ...flags, "--ramp", ramp), ball);
      assertUnlike(t, picture, references[ball], limits[ball]);
    });

    for (const move of Object.keys(MOVES)) {
      for (const ball of ["mirror", "diffuse", "felt"].filter((name) => name in limits)) {
        test(`a ${ball} ball gives away a ${move} bake`, async (t) => {
          assertUnlike(t, await engine.render(bakes[move], ball), references[ball], limits[ball]);
        });
      }
    }
  });
}
