// The rules of ../../lint/range_rules.cpp, and `metallic-not-binary`.

/** @import {Rules} from "./content.mjs" */
/** @import {ClassifiedMaterial} from "./kinds.mjs" */
/** @import {MapView, Plane} from "./texels.mjs" */
import { isPure, Kind, METALLIC_BOUNDS } from "./kinds.mjs";
import { TexelStatistics } from "./statistics.mjs";
import { codeOf, forEachUnder, linearOf, measureOf, nearestIndex, newPlane, sampleGrid } from "./texels.mjs";

/**
 * @typedef {object} Verdict What a rule found in one map.
 * @property {string} rule
 * @property {MapView} map
 * @property {string} usual Its highest severity, unless the settings give another.
 * @property {boolean} doubted It rests on a role that is not sure.
 * @property {number} fraction
 * @property {string} message
 * @property {Plane} faults
 * @property {number} mark The channel of the picture of faults that shows it.
 */

/**
 * @typedef {object} Range The values that the texels of one kind may have in a map.
 * @property {MapView | undefined} map
 * @property {Plane} kinds
 * @property {number} kind
 * @property {number[]} allowed
 * @property {boolean} byLuminance
 * @property {number} side −1 checks the lower end and 1 the upper. With 0, every texel of the kind is a fault.
 * @property {boolean} [andBetween]
 */

const METALLIC_SAMPLE_SIDE = 512;

/** @param {number} share @returns {string} */
const percent = (share) => `${Number((100 * share).toPrecision(3))} %`;

/** @param {Range} range @param {MapView} map @returns {{faults: Plane, fraction: number, worst: number, place: string}} */
function scan({ kinds, kind, allowed, byLuminance, side, andBetween }, map) {
  // Limits on F0 stand for 8-bit codes, and a value that rounds to one is inside.
  const slack = map.slot.role === "specular" || !byLuminance ? 0.5 : 0.005;
  const low = side < 0 ? linearOf(allowed[0] - slack) : -Infinity;
  const high = side > 0 ? linearOf(allowed[1] + slack) : side === 0 ? -Infinity : Infinity;
  const middle = linearOf(133);
  const measure = measureOf(map, byLuminance);
  const also = andBetween ? Kind.between : kind;
  const faults = newPlane(kinds);
  const tally = { used: 0, count: 0, badness: -Infinity, worst: 0, at: 0 };
  forEachUnder(kinds, map.texels, (at, under) => {
    const found = kinds.codes[at];
    if (found !== Kind.unused) tally.used++;
    if (found !== kind && found !== also) return;
    const value = measure(under);
    if (value >= low && value <= high) return;
    faults.codes[at] = 1;
    tally.count++;
    const badness = side === 0 ? -Math.abs(value - middle) : side * value;
    if (badness > tally.badness) Object.assign(tally, { badness, worst: value, at: under });
  });
  const { width } = map.texels;
  const place = map.label ? ` at (${tally.at % width}, ${Math.floor(tally.at / width)})` : "";
  return { faults, fraction: tally.count / Math.max(tally.used, 1), worst: Math.round(10 * codeOf(tally.worst)) / 10, place };
}

/** @param {string} rule @param {ClassifiedMaterial} surface @param {Range} range @param {string} what @param {string} alsoAllowed @returns {Verdict[]} */
function checkRange(rule, surface, range, what, alsoAllowed = "") {
  const { map, kind, side, allowed } = range;
  if (!map || (!range.andBetween && !range.kinds.codes.includes(kind))) return [];
  const { faults, fraction, worst, place } = scan(range, map);
  let message = `${percent(fraction)} of texels are ${what}: the worst is ${worst}${place}, allowed ${allowed[0]} to ${allowed[1]}${alsoAllowed}`;
  if (surface.assumesNonMetal) message += ". With no metallic or specular map, it was checked as a non-metal";
  const restsOn = [map, kind === Kind.nonMetal ? undefined : surface.specular, range.andBetween ? undefined : surface.metallic];
  const doubted = restsOn.find((one) => one?.doubt);
  if (doubted) message += `. This assumes that ${doubted.label} is the ${doubted.slot.role} map, though ${doubted.doubt}`;
  const mark = side >= 0 ? 1 : kind === Kind.metal ? 2 : 0;
  return [{ rule, map, usual: map.label ? "error" : "warning", doubted: doubted !== undefined, fraction, message, faults, mark }];
}

/** Of one grey throughout, with its shape in a soft alpha. @param {Verdict} verdict @returns {boolean} */
function isStencil({ map, fraction }) {
  if (!map.label || fraction < 0.95) return false;
  const seen = new TexelStatistics(map.texels);
  return seen.isGrey && 1 - seen.atEnds[3] > 0.2 * seen.mean[3];
}

/** @param {ClassifiedMaterial} surface @param {Rules} rules @returns {Verdict[]} */
export function checkRanges(surface, { limits, metalByLuminance }) {
  const { albedo, specular } = surface;
  const colour = { map: albedo, kinds: surface.albedoKinds, allowed: [limits.albedo_min, limits.albedo_max], byLuminance: true };
  const f0 = { map: specular, kinds: surface.metalKinds, allowed: [limits.specular_min, limits.specular_max], byLuminance: false };
  const metal = { kind: Kind.metal, allowed: [limits.metal_min, 255], byLuminance: metalByLuminance, side: -1 };
  const black = { map: specular && albedo, kind: Kind.metal, allowed: [0, limits.metal_albedo_max], side: 1 };
  const isFlat = albedo !== undefined && !albedo.label;
  const dark = { map: isFlat && surface.glows ? undefined : albedo, side: -1, andBetween: surface.lacksSpecular };
  const bright = { map: isFlat && albedo.offset.every((value) => value === 1) ? undefined : albedo, side: 1 };
  const kind = Kind.nonMetal;
  return [
    checkRange("specular-too-low", surface, { ...f0, kind, side: -1 }, "less reflective than any non-metal"),
    checkRange("specular-between-ranges", surface, { ...f0, kind: Kind.between, side: 0 }, "neither non-metal nor metal", ` or ${limits.metal_min} to 255`),
    checkRange("metal-too-dark", surface, { ...(specular ? f0 : colour), ...metal }, "too dark for a metal"),
    checkRange("metal-has-albedo", surface, { ...colour, ...black }, "metal by their specular, yet have an albedo"),
    checkRange("albedo-too-dark", surface, { ...colour, kind, ...dark }, "too dark for a non-metal").map((verdict) =>
      isStencil(verdict) ? { ...verdict, usual: "warning" } : verdict,
    ),
    checkRange("albedo-too-bright", surface, { ...colour, kind, ...bright }, "too bright for a non-metal").filter(
      (verdict) => !isStencil(verdict),
    ),
  ].flat();
}

/** @param {ClassifiedMaterial} surface @param {Rules} rules @returns {Verdict[]} None unless it fires. */
export function checkMetallic({ metallic, metalKinds, metalCodes }, { limits }) {
  if (!metallic || (!metallic.label && Math.abs(metallic.offset[0] - 0.5) > 0.399)) return [];
  const { width, height, codes } = metalKinds;
  const reach = Math.max(2, Math.floor(width / 512));
  const isGreyAt = (/** @type {number} */ x, /** @type {number} */ y) =>
    !isPure(codes[Math.min(Math.max(y, 0), height - 1) * width + Math.min(Math.max(x, 0), width - 1)]);
  const faults = newPlane(sampleGrid(metalKinds, METALLIC_SAMPLE_SIDE));
  let [used, count] = [0, 0];
  let worst = { code: Infinity, place: "" };
  for (let at = 0; at < faults.codes.length; at++) {
    const x = nearestIndex(at % faults.width, faults.width, width);
    const y = nearestIndex(Math.floor(at / faults.width), faults.height, height);
    if (codes[y * width + x] !== Kind.unused) used++;
    if (codes[y * width + x] !== Kind.between) continue;
    faults.codes[at] = Number(isGreyAt(x - reach, y) && isGreyAt(x + reach, y) && isGreyAt(x, y - reach) && isGreyAt(x, y + reach));
    count += faults.codes[at];
    const code = metalCodes.codes[y * width + x];
    if (faults.codes[at] && Math.abs(code - 127.5) < Math.abs(worst.code - 127.5)) worst = { code, place: ` at (${x}, ${y})` };
  }
  const fraction = count / Math.max(used, 1);
  if (fraction <= limits.grey_metallic_share) return [];
  const message = `${percent(fraction)} of texels are neither metal nor non-metal, and on no blend: the worst is ${worst.code}${metallic.label ? worst.place : ""}, allowed 0 to ${METALLIC_BOUNDS.join(" or ")} to 255`;
  return [{ rule: "metallic-not-binary", map: metallic, usual: "warning", doubted: false, fraction, message, faults, mark: 1 }];
}
