import assert from "node:assert/strict";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { env } from "node:process";

import { encodePng } from "./png.js";

/** Writes the picture to the folder that PBRBAKE_PICTURES names, if it names one. */
export function savePicture(name, picture) {
  if (!env.PBRBAKE_PICTURES) return;
  mkdirSync(env.PBRBAKE_PICTURES, { recursive: true });
  writeFileSync(join(env.PBRBAKE_PICTURES, name), encodePng(picture));
}

/**
 * Compares two rows of square views. Gives the mean absolute difference, in 8-bit steps, over the
 * pixels that either draws, in the view where it is largest: one wrong face is then not diluted.
 */
export function worstViewDifference(a, b) {
  assert.deepEqual([a.width, a.height], [b.width, b.height]);
  const side = a.height;
  let worst = 0;
  for (let left = 0; left < a.width; left += side) {
    let sum = 0;
    let drawn = 0;
    let drawnByBoth = 0;
    for (let pixel = 0; pixel < side * side; pixel++) {
      const start = 4 * (Math.floor(pixel / side) * a.width + left + (pixel % side));
      const channels = [start, start + 1, start + 2];
      const drawers = [a, b].filter(({ rgba }) => channels.some((i) => rgba[i] !== 0)).length;
      if (drawers === 0) continue;
      if (drawers === 2) drawnByBoth++;
      for (const i of channels) sum += Math.abs(a.rgba[i] - b.rgba[i]) / 3;
      drawn++;
    }
    assert.ok(drawn > (side * side) / 2, "most of a view is black in both pictures");
    // Otherwise a page that drew nothing would pass for one that drew something else.
    assert.ok(drawnByBoth > 0, "a view is black in one picture");
    worst = Math.max(worst, sum / drawn);
  }
  return worst;
}

/** Fails unless the pictures are within `limit` steps of each other. */
export function assertAlike(test, a, b, limit) {
  const difference = worstViewDifference(a, b);
  const message = `differs by ${difference.toFixed(2)} steps; at most ${limit} is allowed`;
  test.diagnostic(message);
  assert.ok(difference <= limit, message);
}

/** Fails unless `assertAlike` would fail by a wide margin. */
export function assertUnlike(test, a, b, limit) {
  const difference = worstViewDifference(a, b);
  const least = 3 * limit;
  const message = `differs by ${difference.toFixed(2)} steps; over ${least.toFixed(1)} is expected`;
  test.diagnostic(message);
  assert.ok(difference > least, message);
}
