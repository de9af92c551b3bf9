import { after, before, describe, test } from "node:test";

import { openEngine } from "./browser.js";
import { assertAlike, assertUnlike } from "./pictures.js";
import { pbrbake } from "./programs.js";
import { createWorkspace, PANORAMA } from "./workspace.js";

// In 8-bit steps. A right bake differs by 1.4, 0.7, 0.3 and 0.3, since Babylon's import takes
// nearest texels and samples its lobes. A turn of 2 degrees gives the mirror 6, and a wrong sign
// in the second band of harmonics gives diffuse 1.2 or more.
const LIMITS = { mirror: 2.5, satin: 1.5, rough: 1, diffuse: 0.8 };

const MOVES = { mirrored: ["--mirror"], turned: ["--rotate", "90"] };

describe("Babylon.js, against its own import of the panorama", { timeout: 300_000 }, () => {
  const folder = createWorkspace();
  const references = {};
  let babylon;

  function bake(name, ...flags) {
    pbrbake(folder, "prefilter", PANORAMA, "-o", name, "--preset", "babylon", ...flags);
  }

  before(async () => {
    bake("default.env");
    // The size of the page's import, so that a mirror is as sharp in both.
    bake("ours.env", "--size", "128");
    for (const [move, flags] of Object.entries(MOVES))
      bake(`${move}.env`, "--size", "128", ...flags);
    babylon = await openEngine("babylon", folder);
    for (const ball of Object.keys(LIMITS)) references[ball] = await babylon.render(PANORAMA, ball);
  });
  after(() => babylon?.close());

  for (const [ball, limit] of Object.entries(LIMITS)) {
    test(`a ${ball} ball looks the same in our .env`, async (t) => {
      assertAlike(t, await babylon.render("ours.env", ball), references[ball], limit);
    });
  }

  // The ramp depends on the size.
  test("a satin ball looks the same at the preset's own size", async (t) => {
    assertAlike(t, await babylon.render("default.env", "satin"), references.satin, LIMITS.satin);
  });

  test("a satin ball gives away the wrong ramp", async (t) => {
    bake("linear.env", "--size", "128", "--ramp", "linear");
    assertUnlike(t, await babylon.render("linear.env", "satin"), references.satin, LIMITS.satin);
  });

  for (const move of Object.keys(MOVES)) {
    for (const ball of ["mirror", "diffuse"]) {
      test(`a ${ball} ball gives away a ${move} bake`, async (t) => {
        assertUnlike(t, await babylon.render(`${move}.env`, ball), references[ball], LIMITS[ball]);
      });
    }
  }
});
