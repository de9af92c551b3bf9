import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import ase from "adobe-swatch-exchange";

import { pbrbake } from "./programs.js";
import { createWorkspace } from "./workspace.js";

test("another program reads the charts' colours from their .ase files", () => {
  const folder = createWorkspace();
  pbrbake(folder, "chart", "all", "-o", ".");
  for (const chart of ["albedo", "specular", "smoothness"]) {
    const { entries } = JSON.parse(readFileSync(join(folder, `${chart}.json`), "utf8"));
    assert.ok(entries.length > 10);
    const wet = entries.filter((entry) => entry.under_water);
    const { colors } = ase.decode(readFileSync(join(folder, `${chart}.ase`)));
    assert.deepEqual(
      colors.map(({ name, model, color }) => [name, model, color.map((c) => Math.round(255 * c))]),
      [
        ...entries.map(({ name, srgb }) => [name, "RGB", srgb]),
        ...wet.map((entry) => [`${entry.name} under water`, "RGB", entry.under_water.srgb]),
      ],
    );
  }
});
