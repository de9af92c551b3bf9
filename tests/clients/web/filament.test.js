import { after, before, describe, test } from "node:test";

import { openEngine } from "./browser.js";
import { assertAlike, assertUnlike } from "./pictures.js";
import { cmgen, pbrbake } from "./programs.js";
import { createWorkspace, PANORAMA } from "./workspace.js";

// In 8-bit steps. A right bake differs by 2.1, 1.5, 0.8, 0.5 and 1.8, since cmgen samples the
// panorama. A turn of 2 degrees gives the mirror 6, and a wrong sign on xy, yz, zx or x²-y² gives
// diffuse 1.5 or more.
const LIMITS = { mirror: 3, satin: 2.5, rough: 1.5, diffuse: 1.1, sky: 3 };

const MOVES = { mirrored: ["--mirror"], turned: ["--rotate", "90"] };

const label = (subject) => (subject === "sky" ? "the skybox" : `a ${subject} ball`);

describe("Filament, against cmgen's bake", { timeout: 300_000 }, () => {
  const folder = createWorkspace();
  const bakes = {};
  const references = {};
  let filament;

  function bake(name, ...flags) {
    pbrbake(folder, "prefilter", PANORAMA, "-o", `${name}.ktx`, "--preset", "filament", ...flags);
    return { ibl: `${name}.ktx`, skybox: `${name}_skybox.ktx` };
  }

  const render = ({ ibl, skybox }, subject) =>
    filament.render(subject === "sky" ? skybox : ibl, subject);

  before(async () => {
    bakes.ours = bake("ours");
    for (const [move, flags] of Object.entries(MOVES)) bakes[move] = bake(move, ...flags);
    const theirs = cmgen(folder, PANORAMA);
    filament = await openEngine("filament", folder);
    for (const subject of Object.keys(LIMITS)) references[subject] = await render(theirs, subject);
  });
  after(() => filament?.close());

  for (const [subject, limit] of Object.entries(LIMITS)) {
    test(`${label(subject)} looks the same in our KTX`, async (t) => {
      assertAlike(t, await render(bakes.ours, subject), references[subject], limit);
    });
  }

  test("a satin ball looks the same in RGBA16F", async (t) => {
    const halves = bake("halves", "--format", "rgba16f");
    assertAlike(t, await render(halves, "satin"), references.satin, LIMITS.satin);
  });

  test("a satin ball gives away the wrong ramp", async (t) => {
    const linear = bake("linear", "--ramp", "linear");
    assertUnlike(t, await render(linear, "satin"), references.satin, LIMITS.satin);
  });

  for (const move of Object.keys(MOVES)) {
    for (const subject of ["mirror", "diffuse", "sky"]) {
      test(`${label(subject)} gives away a ${move} bake`, async (t) => {
        assertUnlike(t, await render(bakes[move], subject), references[subject], LIMITS[subject]);
      });
    }
  }
});
