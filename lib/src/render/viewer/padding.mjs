// Tells an atlas's black padding from its islands, as ../../lint/padding.cpp does.

/** @import {MapView, Plane, Size} from "./texels.mjs" */
import { codesOf, newPlane, sampleGrid } from "./texels.mjs";

const PADDING_GRID_SIDE = 512;
const LEAST_ATLAS_SIDE = 64;
const BLACKEST = 9;
const LEAST_EDGE_STEP = 24;
const FOUR_WAYS = [[-1, 0], [1, 0], [0, -1], [0, 1]];

/** @param {Size} grid @param {number} x @param {number} y @returns {boolean} */
const isOn = ({ width, height }, x, y) => x >= 0 && y >= 0 && x < width && y < height;

/** The brightest channel as it is stored. @param {MapView} map @param {Size} grid @returns {Plane} */
function storedCodes(map, grid) {
  return codesOf({ ...map, slot: { ...map.slot, role: "normal" }, factor: [1, 1, 1], offset: [0, 0, 0] }, grid);
}

/** @param {Plane} plane @param {number} x @param {number} y @param {number[]} way @returns {number} 1 for a sharp step out of black, −1 for a soft one, and 0 for a speck. */
function sharpnessOfEdge(plane, x, y, [dx, dy]) {
  for (let step = 0; step < 4 && isOn(plane, x, y); step++, x += dx, y += dy) {
    const code = plane.codes[y * plane.width + x];
    if (code <= BLACKEST) return 0;
    if (code >= LEAST_EDGE_STEP) return 1;
  }
  return -1;
}

/** Whether a map that is never black where it is used is black here. @param {MapView} map @param {Size} grid @param {number[]} places @returns {boolean} */
function isEmptyAt(map, grid, places) {
  if (!map.label || !["normal", "roughness", "occlusion"].includes(map.slot.role)) return false;
  const { codes } = storedCodes(map, grid);
  return (
    places.filter((at) => codes[at] <= BLACKEST).length > 0.9 * places.length &&
    codes.filter((code) => code <= BLACKEST).length < 0.9 * codes.length
  );
}

/**
 * Clears in `islands` the black texels that hang together with `seed`.
 * @param {Plane} plane @param {Plane} islands @param {number} seed @param {MapView[]} maps @returns {boolean} Whether they are padding.
 */
function takeBlackArea(plane, islands, seed, maps) {
  const { width, codes } = plane;
  const places = [seed];
  let [outline, sharpness, left, right, top, bottom] = [0, 0, Infinity, 0, Infinity, 0];
  islands.codes[seed] = 0;
  for (const place of places) {
    const [column, row] = [place % width, Math.floor(place / width)];
    [left, right, top, bottom] = [Math.min(left, column), Math.max(right, column), Math.min(top, row), Math.max(bottom, row)];
    for (const way of FOUR_WAYS) {
      const [x, y] = [column + way[0], row + way[1]];
      const at = y * width + x;
      if (!isOn(plane, x, y)) continue;
      if (codes[at] > BLACKEST) {
        const edge = sharpnessOfEdge(plane, x, y, way);
        outline += Math.abs(edge);
        sharpness += edge;
      } else if (islands.codes[at] !== 0) {
        islands.codes[at] = 0;
        places.push(at);
      }
    }
  }
  if (50 * places.length < codes.length || places.length < outline || sharpness < 0) return false;
  const isRectangle = places.length >= (right - left) * (bottom - top);
  return !isRectangle || maps.some((map) => isEmptyAt(map, plane, places));
}

/** @param {MapView[]} maps @returns {Plane | undefined} Not 0 on the islands, if there is padding. */
export function findIslands(maps) {
  const [albedo, specular] = ["albedo", "specular"].map((role) => maps.find(({ slot }) => slot.role === role));
  if (!albedo || Math.min(albedo.texels.width, albedo.texels.height) < LEAST_ATLAS_SIDE) return undefined;
  const grid = sampleGrid(albedo.texels, PADDING_GRID_SIDE);
  const { width, height } = grid;
  const plane = storedCodes(albedo, grid);
  // In the specular workflow, black is the albedo of a metal.
  if (specular) codesOf(specular, grid).codes.forEach((f0, at) => f0 > 128 && (plane.codes[at] = 255));
  const islands = newPlane(grid, 1);
  let found = false;
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x += y === 0 || y === height - 1 ? 1 : width - 1) {
      const at = y * width + x;
      if (plane.codes[at] <= BLACKEST && islands.codes[at] !== 0 && takeBlackArea(plane, islands, at, maps)) found = true;
    }
  }
  if (!found || 10 * islands.codes.filter(Boolean).length < width * height) return undefined;
  // An island's rim is mixed with the ground.
  const isInside = (/** @type {number} */ x, /** @type {number} */ y) =>
    FOUR_WAYS.every(([dx, dy]) => !isOn(grid, x + dx, y + dy) || islands.codes[(y + dy) * width + x + dx] !== 0);
  return { ...grid, codes: islands.codes.map((code, at) => Number(code && isInside(at % width, Math.floor(at / width)))) };
}
