// What a sample of a picture's texels looks like, as in ../../project/texel_statistics.h.

/** @import {Texels} from "./texels.mjs" */
import { forEachUnder, sampleGrid } from "./texels.mjs";

const LOOK_SIDE = 48;

/** @param {number} value @param {number} reach @returns {boolean} */
const isNearHalf = (value, reach) => Math.abs(value - 0.5) < reach;

export class TexelStatistics {
  mean = [0, 0, 0, 0];
  /** For each channel, the share that is about 0 or 1. */
  atEnds = [0, 0, 0, 0];
  coloured = 0;
  unit = 0;
  black = 0;
  dark = 0;
  nonMetalF0 = 0;
  aboveNonMetalF0 = 0;
  alphaVaries = false;

  /** @param {Texels} texels */
  constructor(texels) {
    const { width, height, rgba } = texels;
    const grid = sampleGrid(texels, LOOK_SIDE);
    const share = 1 / (grid.width * grid.height);
    const alpha = (/** @type {number} */ x, /** @type {number} */ y) =>
      rgba[4 * (Math.min(Math.max(y, 0), height - 1) * width + Math.min(Math.max(x, 0), width - 1)) + 3] / 255;
    const axes = [0, 1].map(() => ({ product: 0, slope: 0, lean: 0 }));
    forEachUnder(grid, texels, (_, at) => {
      const texel = Array.from(rgba.subarray(4 * at, 4 * at + 4), (code) => code / 255);
      this.count(texel, share);
      this.alphaVaries ||= rgba[4 * at + 3] !== rgba[3];
      const [x, y] = [at % width, Math.floor(at / width)];
      [alpha(x + 1, y) - alpha(x - 1, y), alpha(x, y + 1) - alpha(x, y - 1)].forEach((slope, axis) => {
        const lean = 2 * texel[axis] - 1;
        axes[axis].product += slope * lean;
        axes[axis].slope += slope * slope;
        axes[axis].lean += lean * lean;
      });
    });
    /** The correlation of the alpha's slopes with red and green, without its sign. */
    this.alphaAsHeight = axes.reduce((sum, one) => sum + Math.abs(one.product) / Math.sqrt(one.slope * one.lean + 1e-12) / 2, 0);
  }

  /** @param {number[]} texel @param {number} share */
  count(texel, share) {
    const rgb = texel.slice(0, 3);
    const code = Math.round(255 * Math.max(...rgb));
    const [x, y, z] = rgb.map((value) => 2 * value - 1);
    if (Math.max(...rgb) - Math.min(...rgb) > 0.1) this.coloured += share;
    if (z > 0 && Math.abs(x * x + y * y + z * z - 1) < 0.3) this.unit += share;
    if (code < 4) this.black += share;
    if (code < 40) this.dark += share;
    if (code >= 88) this.aboveNonMetalF0 += share;
    else if (code > 32) this.nonMetalF0 += share;
    texel.forEach((value, c) => {
      this.mean[c] += value * share;
      if (!isNearHalf(value, 0.48)) this.atEnds[c] += share;
    });
  }

  get isGrey() {
    return this.coloured < 0.005;
  }

  get isHeight() {
    return this.isGrey && this.unit < 0.9 && !this.isDetail;
  }

  get isNormals() {
    const used = Math.max(1 - this.black, 0.1);
    const [x, y, z] = this.mean.map((value) => value / used);
    return this.unit > 0.9 * used && isNearHalf(x, 0.04) && isNearHalf(y, 0.04) && z > 0.85;
  }

  /** Unity's detail map. */
  get isDetail() {
    return isNearHalf(this.mean[1], 0.06) && isNearHalf(this.mean[3], 0.06) && this.atEnds[3] < 0.2;
  }

  /** @param {number} channel @returns {boolean} */
  isCutOut(channel) {
    return this.atEnds[channel] > 0.8;
  }
}

/** @param {Texels} texels @returns {boolean} */
export function isOpaque({ rgba }) {
  for (let at = 3; at < rgba.length; at += 4) if (rgba[at] < 255) return false;
  return true;
}
