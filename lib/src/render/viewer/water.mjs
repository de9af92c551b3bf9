// Says why water leaves a material as light as it was. The formulas are those of shaders_ref/wet.glsl.

/** @import {Look} from "./subject.mjs" */
import { withTexels } from "./subject.mjs";
import { codesOf, linearOf, saturate } from "./texels.mjs";

const WATER_GRID = { width: 64, height: 64 };
/** With less mean porosity than this, the darkening is hard to see. */
const LEAST_SOAKING = 0.08;

/** @typedef {{metal: number, pores: number, mask: number, painted: boolean}} Soaking Means over a material. `pores` leaves out its metal. */
/** @type {WeakMap<Look, Soaking>} */
const soakings = new WeakMap();

/** @param {Look} look @returns {Promise<Soaking>} */
async function soakingOf({ maps }) {
  /** @type {Record<string, Uint8Array>} */
  const codes = {};
  for (const map of maps) {
    if (["metallic", "specular", "roughness", "smoothness", "porosity", "wetness"].includes(map.slot.role))
      codes[map.slot.role] = codesOf(await withTexels(map), WATER_GRID).codes;
  }
  const count = WATER_GRID.width * WATER_GRID.height;
  const soaking = { metal: 0, pores: 0, mask: 0, painted: "porosity" in codes };
  for (let at = 0; at < count; at++) {
    const value = (/** @type {string} */ role, /** @type {number} */ usual) => (codes[role] ? codes[role][at] / 255 : usual);
    const metal = codes.specular ? saturate(990 * linearOf(codes.specular[at]) - 500) : value("metallic", 0);
    const smoothness = value("smoothness", 1 - value("roughness", 0.5));
    soaking.metal += metal / count;
    soaking.pores += (value("porosity", saturate((0.5 - smoothness) / 0.4)) * (1 - metal)) / count;
    soaking.mask += value("wetness", 1) / count;
  }
  return soaking;
}

/** @param {Look} look @param {number | undefined} porosity The slider's, if that counts. @returns {Promise<string>} Empty if water darkens it. */
export async function whyNotDarker(look, porosity) {
  const soaking = soakings.get(look) ?? (await soakingOf(look));
  soakings.set(look, soaking);
  const start = `Water hardly darkens ${look.name}`;
  if (soaking.metal > 0.9) return `${start}, because it is metal, which soaks up nothing.`;
  if (soaking.mask < LEAST_SOAKING) return `${start}, because its wetness mask is black.`;
  if ((porosity ?? soaking.pores) >= LEAST_SOAKING) return "";
  if (porosity !== undefined) return `${start}, because Porosity is near 0.`;
  const hasGloss = look.maps.some(({ slot }) => ["roughness", "smoothness"].includes(slot.role));
  const cause = soaking.painted ? "its porosity map is black" : hasGloss ? "it is too smooth to count as porous" : "it has no roughness map to tell how porous it is";
  return `${start}, because ${cause}. Raise Porosity to see it soaked.`;
}
