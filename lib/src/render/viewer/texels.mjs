// Pictures and maps in memory.

/** @import {Slot} from "./content.mjs" */

/** @typedef {{width: number, height: number}} Size */
/** @typedef {Size & {rgba: Uint8Array}} Texels As stored, from the top left. */
/** @typedef {Size & {codes: Uint8Array}} Plane One byte for each texel. */
/**
 * @typedef {object} MapView A map whose values are `offset` + `factor` × its texels'.
 * @property {Slot} slot
 * @property {Texels} texels
 * @property {number[]} factor
 * @property {number[]} offset
 * @property {string} label Its file. Empty for a constant.
 * @property {string} doubt Why it is only likely to have its role. Empty if that is sure.
 */

/** The longest side of a picture that the page takes. */
export const MOST_SIDE = 8192;
/** @type {Texels} For a constant. */
export const WHITE = { width: 1, height: 1, rgba: Uint8Array.of(255, 255, 255, 255) };
export const LUMINANCE = [0.2126, 0.7152, 0.0722];

/** @param {string} role @returns {boolean} */
export const isColour = (role) => ["albedo", "specular", "emissive"].includes(role);
/** @param {number} value @returns {number} */
export const saturate = (value) => Math.min(Math.max(value, 0), 1);
/** @param {number} code From 0 to 255. @returns {number} */
export const linearOf = (code) => (code <= 10.31475 ? code / 3294.6 : ((code / 255 + 0.055) / 1.055) ** 2.4);
/** @param {number} linear @returns {number} Not rounded. */
export const codeOf = (linear) => (linear <= 0.0031308 ? 3294.6 * linear : 255 * (1.055 * linear ** (1 / 2.4) - 0.055));
/** The texel of `to` under the centre of one of `from`. @param {number} index @param {number} from @param {number} to @returns {number} */
export const nearestIndex = (index, from, to) => Math.floor(((2 * index + 1) * to) / (2 * from));

/** @param {Size} size @param {number} code @returns {Plane} */
export function newPlane({ width, height }, code = 0) {
  return { width, height, codes: new Uint8Array(width * height).fill(code) };
}

/** @param {Size} size @param {number} most @returns {Size} */
export function sampleGrid({ width, height }, most) {
  return { width: Math.min(width, most), height: Math.min(height, most) };
}

/**
 * Calls `visit` for each texel of `grid`, with its index and that of the nearest texel of `other`.
 * @param {Size} grid @param {Size} other @param {(at: number, under: number) => void} visit
 */
export function forEachUnder(grid, other, visit) {
  const columns = Int32Array.from({ length: grid.width }, (_, x) => nearestIndex(x, grid.width, other.width));
  for (let y = 0, at = 0; y < grid.height; y++) {
    const row = nearestIndex(y, grid.height, other.height) * other.width;
    for (let x = 0; x < grid.width; x++) visit(at++, row + columns[x]);
  }
}

/** @param {Plane} plane @param {Size} size @returns {Plane} */
export function resized(plane, size) {
  if (plane.width === size.width && plane.height === size.height) return plane;
  const result = newPlane(size);
  forEachUnder(size, plane, (at, under) => (result.codes[at] = plane.codes[under]));
  return result;
}

/** @param {Slot} slot @returns {number[]} Where a texel keeps the map's red, green and blue. */
export function placesOf({ role, channel }) {
  if (channel !== "rgb") return Array(3).fill("rgba".indexOf(channel));
  return isColour(role) || role === "normal" ? [0, 1, 2] : [0, 0, 0];
}

/**
 * @param {MapView} map @param {boolean} byLuminance
 * @returns {(texel: number) => number} A texel's linear luminance, or else its brightest channel.
 */
export function measureOf({ slot, texels, factor, offset }, byLuminance) {
  const [red, green, blue] = [0, 1, 2].map((c) =>
    Float64Array.from({ length: 256 }, (_, code) => {
      const value = offset[c] + factor[c] * (isColour(slot.role) ? linearOf(code) : code / 255);
      return byLuminance ? value * LUMINANCE[c] : value;
    }),
  );
  const [r, g, b] = placesOf(slot);
  const { rgba } = texels;
  if (byLuminance) return (at) => red[rgba[4 * at + r]] + green[rgba[4 * at + g]] + blue[rgba[4 * at + b]];
  return (at) => Math.max(red[rgba[4 * at + r]], green[rgba[4 * at + g]], blue[rgba[4 * at + b]]);
}

/** @param {MapView} map @param {Size} grid @returns {Plane} The codes of its brightest channel. */
export function codesOf({ slot, texels, factor, offset }, grid = texels) {
  const [red, green, blue] = [0, 1, 2].map((c) =>
    Uint8Array.from({ length: 256 }, (_, code) => {
      const value = saturate(offset[c] + factor[c] * (isColour(slot.role) ? linearOf(code) : code / 255));
      return Math.round(isColour(slot.role) ? codeOf(value) : 255 * value);
    }),
  );
  const [r, g, b] = placesOf(slot);
  const { rgba } = texels;
  const plane = newPlane(grid);
  forEachUnder(grid, texels, (at, under) => {
    plane.codes[at] = Math.max(red[rgba[4 * under + r]], green[rgba[4 * under + g]], blue[rgba[4 * under + b]]);
  });
  return plane;
}
