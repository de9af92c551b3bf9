// Checks the roles that names give against the texels, as ../../material/guesses.cpp does.

/** @import {Naming, Slot} from "./content.mjs" */
/** @import {NamedMap, NamedMaterial} from "./name_group.mjs" */
/** @import {MapView, Texels} from "./texels.mjs" */
import { NO_ROLE } from "./grouping.mjs";
import { DOUBTFUL_NAME } from "./name_group.mjs";
import { hasWord, slotOf } from "./names.mjs";
import { isOpaque, TexelStatistics } from "./statistics.mjs";

/** @typedef {{slots: Slot[], reason?: string, doubt?: string, misnamed?: boolean, mayHideMetal?: boolean}} Settled */

/** @param {string} reason @returns {Settled} */
const refuted = (reason) => ({ slots: [], reason });

/** @param {Slot} slot @param {Texels} texels @returns {Settled} */
function settleAlpha(slot, texels) {
  if (isOpaque(texels)) return { slots: [] };
  if (slot.guess === "alpha") return { slots: [slot] };
  const seen = new TexelStatistics(texels);
  const swizzled = seen.isDetail && !seen.isNormals;
  return { slots: seen.isCutOut(3) || seen.alphaAsHeight > 0.5 || !seen.alphaVaries || swizzled ? [] : [slot] };
}

/** @param {Slot} slot @param {Texels} texels @param {TexelStatistics} seen @returns {Settled} */
function settleMasks(slot, texels, seen) {
  const asMetallic = slot.guess === "letter_m";
  if (seen.isGrey && asMetallic) return { slots: [slot] };
  if (seen.isGrey && seen.isCutOut(0) && isOpaque(texels)) return { slots: [slotOf("opacity")] };
  if (!seen.isGrey && !seen.isCutOut(3))
    return { slots: [slotOf("metallic", "r"), slotOf("smoothness", "a"), slotOf("occlusion", "g")] };
  return refuted(
    asMetallic
      ? "it is in colour, so it is a set of masks and not a metallic map"
      : "it is a mask, but neither an opacity nor Unity's mask map",
  );
}

/** @param {NamedMap} map @param {Texels} texels @param {TexelStatistics} seen @param {Naming} naming @returns {Settled} */
function settleGuess({ file, slot }, texels, seen, naming) {
  const { guess } = slot;
  if (["letter_m", "mask"].includes(guess)) return settleMasks(slot, texels, seen);
  if (["letter_d", "second_d"].includes(guess) && seen.isDetail) return refuted("its texels are those of a detail map");
  if (guess === "second_d" && seen.isGrey) return { slots: [slotOf("height")] };
  if (guess === "normals" || (guess === "colour" && seen.isGrey && !hasWord(file, naming.lists.greys, naming)))
    return refuted(NO_ROLE);
  if (slot.role === "albedo" || guess === "bump") return { slots: [slot] };
  if (!seen.isGrey) return refuted(NO_ROLE);
  return { slots: [guess === "letter_a" && !seen.isCutOut(0) ? slotOf("occlusion") : slot] };
}

/** @param {Slot} slot @param {TexelStatistics} seen @param {MapView | undefined} albedo @returns {Settled} */
function settleSpecular(slot, seen, albedo) {
  const metal = Math.min(seen.aboveNonMetalF0, albedo ? new TexelStatistics(albedo.texels).dark : 1);
  if (seen.nonMetalF0 + metal > 0.75) return { slots: [slot], doubt: "it may be a specular level and not F0" };
  return { ...refuted("by its texels it is a specular level and not F0"), mayHideMetal: metal > 0 };
}

/** @param {NamedMap} map @param {Texels} texels @param {NamedMaterial} material @param {MapView | undefined} albedo @param {Naming} naming @returns {Settled} */
function settle(map, texels, material, albedo, naming) {
  const { slot } = map;
  if (slot.guess.endsWith("alpha")) return settleAlpha(slot, texels);
  if (slot.guess === "none" && !map.byName) return { slots: [slot] };
  const seen = new TexelStatistics(texels);
  const misnamed = ["none", "normals"].includes(slot.guess);
  if (slot.role === "normal") {
    if (seen.isHeight) return { slots: [slotOf("height")], misnamed };
    const [red, green, blue] = seen.mean;
    const vectors = seen.unit > 0.3 || blue === 0 || blue > Math.max(red, green);
    const alone = material.maps.every(({ file }) => file === map.file);
    return alone && !vectors ? refuted("its texels are not normals") : { slots: [slot] };
  }
  if (seen.isNormals && slot.channel === "rgb") return { slots: [{ ...slot, role: "normal" }], misnamed };
  if (slot.guess === "none") return { slots: [slot] };
  if (slot.guess === "specular") return settleSpecular(slot, seen, albedo);
  return { ...settleGuess(map, texels, seen, naming), doubt: ["bump", "letter_d"].includes(slot.guess) ? "" : DOUBTFUL_NAME };
}

/**
 * @param {NamedMaterial} material @param {Map<string, Texels>} pictures Those that could be read, by file.
 * @param {Naming} naming @returns {{maps: MapView[], notes: string[]}}
 */
export function settleMaterial(material, pictures, naming) {
  /** @type {(MapView & {misnamed?: boolean})[]} */
  const maps = [];
  const notes = [];
  for (const map of material.maps) {
    const texels = pictures.get(map.file);
    // An alpha counts as a map only if the colour of its picture does too.
    if (!texels || (map.slot.guess.endsWith("alpha") && !maps.some((one) => one.texels === texels))) continue;
    const albedo = maps.find(({ slot }) => slot.role === "albedo");
    const { slots, reason, doubt = map.doubt, misnamed, mayHideMetal } = settle(map, texels, material, albedo, naming);
    if (reason) notes.push(`${map.file} is left out: ${reason}.`);
    if (albedo && mayHideMetal) albedo.doubt = "its dark parts may be metal, if its specular map is F0 after all";
    for (const slot of slots) {
      const view = { slot, texels, factor: [1, 1, 1], offset: [0, 0, 0], label: map.file, doubt, misnamed };
      const rival = maps.findIndex((one) => one.slot.role === slot.role);
      if (rival < 0 || slot.role === "opacity") maps.push(view);
      else if (maps[rival].misnamed && !misnamed) maps[rival] = view;
    }
  }
  return { maps, notes };
}
