// What the pages that draw a level share. Each looks along the model's −Z, over 90°, in linear light.

import { EYE, SIDE } from "./level_camera.js";
import { pixelsOf } from "./views.js";

export { EYE };
/** The colour where nothing is drawn. */
export const NOTHING = [1, 0, 1];

export function levelCanvas() {
  return Object.assign(document.createElement("canvas"), { width: SIDE, height: SIDE });
}

/** Runs the manual's lines, which are in a file, with these variables. */
export async function runLines(url, variables) {
  const AsyncFunction = runLines.constructor;
  const lines = await (await fetch(url)).text();
  await AsyncFunction(...Object.keys(variables), lines)(...Object.values(variables));
}

export function pictureOf(canvas) {
  const copy = new OffscreenCanvas(SIDE, SIDE).getContext("2d");
  copy.drawImage(canvas, 0, 0);
  return pixelsOf(copy);
}
