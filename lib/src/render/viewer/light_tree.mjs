// A panorama as a tree of ever larger patches, which a lobe can be summed over without noise.

/** @import {Panorama} from "./hdr.mjs" */
import { LUMINANCE } from "./texels.mjs";

/** A patch is taken whole if its radius is below this share of its distance plus the lobe's width. */
const OPENING = 0.16;
/** The floats of a patch: the direction of its light, its radius, and its light times its solid angle. */
const PATCH = 7;
const LOBE_STEPS = 4096;

/** @typedef {{width: number, height: number, patches: Float32Array}} TreeLevel */
/** @typedef {{weights: Float32Array, width: number, reach: number}} Lobe Its weights are by the chord from its axis, up to √2. */

/** @param {(cosine: number) => number} shape @returns {Lobe} Its integral is 1. */
export function lobeOf(shape) {
  const chordAt = (/** @type {number} */ i) => (Math.SQRT2 * (i + 0.5)) / LOBE_STEPS;
  const weights = Float32Array.from({ length: LOBE_STEPS }, (_, i) => shape(1 - chordAt(i) ** 2 / 2));
  const integral = weights.reduce((sum, weight, i) => sum + (weight * 2 * Math.PI * chordAt(i) * Math.SQRT2) / LOBE_STEPS, 0);
  const chordBelow = (/** @type {number} */ share) => chordAt(weights.filter((weight) => weight > share * weights[0]).length);
  return { weights: weights.map((weight) => weight / integral), width: Math.min(chordBelow(0.5), 0.5), reach: chordBelow(1e-9) };
}

/** @param {Panorama} panorama @returns {TreeLevel} */
function leavesOf({ width, height, rgb }) {
  const patches = new Float32Array(PATCH * width * height);
  for (let y = 0, at = 0; y < height; y++) {
    const down = (Math.PI * (y + 0.5)) / height;
    const angle = ((2 * Math.PI) / width) * (Math.cos((Math.PI * y) / height) - Math.cos((Math.PI * (y + 1)) / height));
    for (let x = 0; x < width; x++, at++) {
      const around = (2 * Math.PI * (x + 0.5)) / width - Math.PI;
      const to = PATCH * at;
      patches[to] = Math.sin(down) * Math.sin(around);
      patches[to + 1] = Math.cos(down);
      patches[to + 2] = Math.sin(down) * Math.cos(around);
      for (let c = 0; c < 3; c++) patches[to + 4 + c] = rgb[3 * at + c] * angle;
    }
  }
  return { width, height, patches };
}

/** @param {TreeLevel} fine @returns {TreeLevel} Each patch has up to four of `fine`, and lies where their light does. */
function coarser(fine) {
  const [width, height] = [Math.ceil(fine.width / 2), Math.ceil(fine.height / 2)];
  const patches = new Float32Array(PATCH * width * height);
  /** @param {(from: number, to: number) => void} visit */
  const forEachChild = (visit) => {
    for (let y = 0; y < fine.height; y++) {
      for (let x = 0; x < fine.width; x++) visit(PATCH * (y * fine.width + x), PATCH * ((y >> 1) * width + (x >> 1)));
    }
  };
  forEachChild((from, to) => {
    let weight = 1e-20;
    for (let c = 0; c < 3; c++) weight += LUMINANCE[c] * fine.patches[from + 4 + c];
    for (let c = 0; c < 3; c++) {
      patches[to + c] += weight * fine.patches[from + c];
      patches[to + 4 + c] += fine.patches[from + 4 + c];
    }
  });
  for (let at = 0; at < patches.length; at += PATCH) {
    const length = Math.hypot(patches[at], patches[at + 1], patches[at + 2]);
    for (let c = 0; c < 3; c++) patches[at + c] /= length;
  }
  forEachChild((from, to) => {
    const gap = (/** @type {number} */ c) => (patches[to + c] - fine.patches[from + c]) ** 2;
    patches[to + 3] = Math.max(patches[to + 3], Math.sqrt(gap(0) + gap(1) + gap(2)) + fine.patches[from + 3]);
  });
  return { width, height, patches };
}

export class LightTree {
  /** @param {Panorama} panorama */
  constructor(panorama) {
    /** From the texels up to a few large patches. */
    this.levels = [leavesOf(panorama)];
    while (this.top.width > 8) this.levels.push(coarser(this.top));
    /** The level, the column and the row of each patch that waits. */
    this.waiting = new Int32Array(3 * (64 + 4 * this.levels.length));
  }

  get top() {
    return this.levels[this.levels.length - 1];
  }

  /** @returns {number} */
  get meanLuminance() {
    const { patches } = this.top;
    return patches.reduce((sum, value, at) => sum + (at % PATCH < 4 ? 0 : value * LUMINANCE[(at % PATCH) - 4]), 0) / (4 * Math.PI);
  }

  /** @param {Lobe} lobe @param {number[]} axis @returns {number[]} */
  sum({ weights, width: lobeWidth, reach }, [x, y, z]) {
    const { levels, waiting, top } = this;
    let [red, green, blue, count] = [0, 0, 0, 0];
    for (let at = 0; at < top.width * top.height; at++) {
      waiting[count++] = levels.length - 1;
      waiting[count++] = at % top.width;
      waiting[count++] = Math.floor(at / top.width);
    }
    while (count > 0) {
      const row = waiting[--count];
      const column = waiting[--count];
      const level = waiting[--count];
      const { width, patches } = levels[level];
      const at = PATCH * (row * width + column);
      const chord = Math.sqrt((patches[at] - x) ** 2 + (patches[at + 1] - y) ** 2 + (patches[at + 2] - z) ** 2);
      if (chord - patches[at + 3] > reach) continue;
      if (patches[at + 3] > OPENING * (chord + lobeWidth)) {
        const fine = levels[level - 1];
        for (let child = 0; child < 4; child++) {
          waiting[count] = level - 1;
          waiting[count + 1] = 2 * column + (child & 1);
          waiting[count + 2] = 2 * row + (child >> 1);
          if (waiting[count + 1] < fine.width && waiting[count + 2] < fine.height) count += 3;
        }
      } else if (chord < Math.SQRT2) {
        const weight = weights[Math.floor((chord * LOBE_STEPS) / Math.SQRT2)];
        red += weight * patches[at + 4];
        green += weight * patches[at + 5];
        blue += weight * patches[at + 6];
      }
    }
    return [red, green, blue];
  }
}
