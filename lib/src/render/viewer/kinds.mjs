// Sorts a material's texels into metal, non-metal and unused, as ../../lint/classified_material.cpp does.

/** @import {MapView, Plane, Size} from "./texels.mjs" */
import { findIslands } from "./padding.mjs";
import { codesOf, forEachUnder, newPlane, resized, WHITE } from "./texels.mjs";

/** A blend is on the way from one kind to the other. What is between is neither, or not known. */
export const Kind = { unused: 0, nonMetal: 1, metal: 2, blend: 3, between: 4 };
/** The last code of a non-metal in a metallic map, and the first of a metal. */
export const METALLIC_BOUNDS = [25, 230];
const CODES_PER_BIN = 8;
const MOST_DETOUR = 25;
const LEAST_OPACITY = 13;
const NEARLY_NON_METAL = 64;

/** @param {number} kind @returns {boolean} */
export const isPure = (kind) => kind === Kind.nonMetal || kind === Kind.metal;

/**
 * Marks the blends in the run of grey texels from `start`. Its row or column has `room` texels left.
 * @param {Uint8Array} codes @param {Uint8Array} kinds @param {number} start @param {number} step @param {number} room @param {number} shortRun
 * @param {Int32Array} bins Spare memory.
 */
function judgeRun(codes, kinds, start, step, room, shortRun, bins) {
  bins.fill(0);
  let length = 0;
  for (; length < room && !isPure(kinds[start + length * step]); length++)
    bins[Math.floor(codes[start + length * step] / CODES_PER_BIN)]++;
  const [before, after] = [start - step, start + length * step];
  if (length === room || kinds[before] === kinds[after]) return;
  for (let i = 0; i < length; i++) {
    const code = codes[start + i * step];
    const alike = bins[Math.floor(code / CODES_PER_BIN)];
    const onSlope = codes[before] + ((codes[after] - codes[before]) * (i + 1)) / (length + 1);
    const follows = length <= 4 * shortRun || Math.abs(code - onSlope) < MOST_DETOUR;
    if (follows && (alike <= shortRun || 4 * alike <= length)) kinds[start + i * step] = Kind.blend;
  }
}

/** @param {Plane} plane @param {number[]} bounds @returns {Plane} */
function classify({ width, height, codes }, [lastNonMetal, firstMetal]) {
  const kinds = new Uint8Array(codes.length);
  for (let at = 0; at < codes.length; at++)
    kinds[at] = codes[at] <= lastNonMetal ? Kind.nonMetal : codes[at] >= firstMetal ? Kind.metal : Kind.between;
  const shortRun = Math.max(3, Math.floor(Math.max(width, height) / 256));
  const bins = new Int32Array(256 / CODES_PER_BIN);
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++, at++) {
      if (isPure(kinds[at])) continue;
      if (x > 0 && isPure(kinds[at - 1])) judgeRun(codes, kinds, at, 1, width - x, shortRun, bins);
      if (y > 0 && isPure(kinds[at - width])) judgeRun(codes, kinds, at, width, height - y, shortRun, bins);
    }
  }
  return { width, height, codes: kinds };
}

/** @param {number} to @param {number} from @returns {number[][]} The first and the last texel of `from` under each of `to`. */
function footprints(to, from) {
  const reach = Math.max(from / to / 2 - 0.5, 0);
  return Array.from({ length: to }, (_, index) => {
    const centre = ((index + 0.5) * from) / to - 0.5;
    return [Math.max(0, Math.floor(centre - reach + 1e-6)), Math.min(from - 1, Math.ceil(centre + reach - 1e-6))];
  });
}

/** A texel over several kinds is a blend. @param {Plane} kinds @param {Size} size @returns {Plane} */
function resampleKinds({ width, height, codes }, size) {
  const result = newPlane(size, codes[0]);
  if (width === size.width && height === size.height) result.codes.set(codes);
  if (codes.length === 1 || (width === size.width && height === size.height)) return result;
  const columns = footprints(size.width, width);
  let at = 0;
  for (const [top, bottom] of footprints(size.height, height)) {
    for (const column of columns) {
      let kind = codes[top * width + column[0]];
      for (let y = top; y <= bottom; y++) {
        for (let x = column[0]; x <= column[1]; x++) if (codes[y * width + x] !== kind) kind = Kind.blend;
      }
      result.codes[at++] = kind;
    }
  }
  return result;
}

/** Clears the bytes whose texel in `keep` is below `least`. @param {Plane} plane @param {Plane} keep @param {number} least */
function keepWhere(plane, keep, least) {
  forEachUnder(plane, keep, (at, under) => keep.codes[under] < least && (plane.codes[at] = 0));
}

/** @param {MapView[]} maps @returns {Plane | undefined} Not 0 where the material is seen, unless that is everywhere. */
function usedTexels(maps) {
  const islands = findIslands(maps);
  const opacities = maps.filter(({ slot }) => slot.role === "opacity").map((map) => codesOf(map));
  const planes = islands ? [islands, ...opacities] : opacities;
  if (planes.length === 0) return undefined;
  const size = { width: Math.max(...planes.map((one) => one.width)), height: Math.max(...planes.map((one) => one.height)) };
  const used = islands ? resized(islands, size) : newPlane(size, 1);
  for (const opacity of opacities) {
    if (opacity.codes.some((code) => code >= LEAST_OPACITY)) keepWhere(used, opacity, LEAST_OPACITY);
  }
  return used;
}

export class ClassifiedMaterial {
  /** @param {MapView[]} maps @param {string[]} missing The roles whose files cannot be read. @param {Record<string, number>} limits */
  constructor(maps, missing, limits) {
    const withRole = (/** @type {string} */ role) => maps.find(({ slot }) => slot.role === role);
    this.albedo = withRole("albedo");
    this.metallic = withRole("metallic");
    this.specular = this.metallic ? undefined : withRole("specular");
    this.glows = withRole("emissive") !== undefined;
    this.lacksSpecular = !this.specular && !missing.includes("specular");
    this.assumesNonMetal = this.lacksSpecular && !this.metallic && !missing.includes("metallic");
    const metal = this.metallic ?? this.specular;
    this.metalCodes = metal ? codesOf(metal) : newPlane(WHITE);
    const bounds = this.specular ? [Math.trunc(limits.specular_max), Math.ceil(limits.metal_min)] : METALLIC_BOUNDS;
    const kinds = metal || this.assumesNonMetal ? classify(this.metalCodes, bounds) : newPlane(WHITE, Kind.between);
    this.metalKinds = kinds;
    const size = this.albedo?.texels ?? WHITE;
    const isTiny = size.width * size.height < (kinds.width >> 2) * (kinds.height >> 2);
    const isSlider = this.metallic && kinds.codes.length === 1 && this.metalCodes.codes[0] <= NEARLY_NON_METAL;
    this.albedoKinds = resampleKinds(isSlider ? newPlane(WHITE, Kind.nonMetal) : kinds, isTiny ? kinds : size);
    const used = usedTexels(maps);
    // A constant is seen wherever anything is.
    for (const plane of [kinds, this.albedoKinds]) if (used && plane.codes.length > 1) keepWhere(plane, used, 1);
  }
}
