// Finds the materials among the pictures of one folder, as ../../project/grouping.cpp does.

/** @import {Naming} from "./content.mjs" */
/** @import {Grouped, NamedMaterial} from "./name_group.mjs" */
/** @import {Reading} from "./names.mjs" */
import { compareLists, NameGroup } from "./name_group.mjs";
import { hasWord, isAmong, readingsOf, slotOf } from "./names.mjs";

/** @typedef {Map<string, {files: number, albedos: number, mentions: number}>} Votes */
/** @typedef {Map<string, NameGroup>} Groups */

export const NO_ROLE = "its name does not say what map it is";

/** @param {Reading[][]} files @returns {Votes} */
function countVotes(files) {
  /** @type {Votes} */
  const votes = new Map();
  for (const readings of files.filter(([{ slots }]) => slots.length > 0)) {
    for (const key of new Set(readings.map((reading) => reading.key))) {
      const voting = readings.filter((reading) => reading.key === key && reading.votes);
      const sum = votes.get(key) ?? { files: 0, albedos: 0, mentions: 0 };
      sum.files += Number(voting.length > 0);
      sum.albedos += Number(voting.some(({ slots }) => slots[0].role === "albedo"));
      sum.mentions++;
      votes.set(key, sum);
    }
  }
  return votes;
}

/** The reading that most other files agree with. @param {Reading[]} readings @param {Votes} votes @returns {Reading | undefined} */
function likeliest(readings, votes) {
  const believed = readings.flatMap((reading) => {
    const { key, weak, slots } = reading;
    const bare = weak && (reading === readings.at(-1) || slots[0].guess === "colour");
    const cast = votes.get(key) ?? { files: 0, albedos: 0, mentions: 0 };
    const others = cast.files - Number(readings.some((one) => one.votes && one.key === key));
    const alone = reading.votes ? cast.mentions < 2 : others === 0;
    return (weak && alone) || (bare && cast.albedos > 0) ? [] : [{ reading, merit: [others, !weak] }];
  });
  return believed.sort((a, b) => compareLists(b.merit, a.merit))[0]?.reading;
}

/** A key without its last word, and then without its last two. @param {Reading} reading @returns {string[]} */
function shorterKeys({ key, wordStarts }) {
  return wordStarts.slice(-2).map((start) => key.slice(0, start)).reverse();
}

/** @param {Reading} reading @returns {string} */
function lastWord({ key, wordStarts }) {
  return key.slice(wordStarts.at(-1) ?? 0);
}

/** @param {Groups} groups @returns {[string, NameGroup][]} */
function byKey(groups) {
  return [...groups].sort(([a], [b]) => (a < b ? -1 : 1));
}

/**
 * Makes albedos of names such as `marble_red` beside `marble_normal`.
 * @param {[string, Reading][]} nameless @param {Groups} groups @param {(key: string) => NameGroup} groupOf
 * @param {Naming} naming @param {Grouped} found
 */
function placeNameless(nameless, groups, groupOf, naming, found) {
  const hasAlbedo = new Map([...groups].map(([key, group]) => [key, group.has("albedo")]));
  /** @type {Map<string, string>} */
  const longerKeys = new Map();
  for (const [key, group] of byKey(groups).reverse()) {
    const [shorter] = shorterKeys(group.entries[0].reading);
    if (shorter !== undefined && !group.has("albedo")) longerKeys.set(shorter, key);
  }
  for (const [file, reading] of nameless) {
    const sibling = [reading.key, ...shorterKeys(reading)].some((key) => hasAlbedo.has(key));
    const lacksAlbedo = shorterKeys(reading).some((key) => hasAlbedo.get(key) === false);
    const otherMap = lastWord(reading).length < 3 || hasWord(file, naming.lists.other_maps, naming);
    const longer = longerKeys.get(reading.key);
    reading.slots[0].guess = "colour";
    if (!sibling && longer !== undefined) {
      groupOf(longer).add(file, reading);
    } else if (lacksAlbedo && !otherMap) {
      groupOf(reading.key).add(file, reading);
    } else if (lastWord(reading) === "metal") {
      const slot = slotOf("metallic", "rgb", "normals");
      found.materials.push({ name: reading.material, maps: [{ file, slot, byName: true, doubt: "" }] });
    } else {
      found.leftOut.push({ file, reason: NO_ROLE });
    }
  }
}

/** `king_shared_metallic` serves `king_black` and `king_white`. @param {Groups} groups @param {Naming} naming */
function shareMaps(groups, naming) {
  const sorted = byKey(groups);
  const whole = sorted.map(([, group]) => group).filter((group) => group.has("albedo"));
  for (const [key, group] of sorted.filter(([, one]) => !one.has("albedo"))) {
    const { reading } = group.entries[0];
    const family = isAmong(lastWord(reading), naming.lists.shared) ? (shorterKeys(reading)[0] ?? key) : key;
    group.shareWith(whole.filter(({ entries }) => shorterKeys(entries[0].reading).includes(family)));
  }
}

/** Leaves two roles to the texels, as ../../project/discovery.cpp does. @param {NamedMaterial} material @param {Naming} naming */
function addDoubts(material, naming) {
  const normal = material.maps.find(({ slot }) => slot.role === "normal");
  const alpha = material.maps.find(({ file, slot }) => slot.guess === "alpha" && file === normal?.file);
  if (alpha && naming.smoothnessInNormals === null) alpha.slot.guess = "normal_alpha";
  if (naming.smoothnessInNormals === false) material.maps = material.maps.filter((map) => map !== alpha);
  const withRole = (/** @type {string} */ role) =>
    material.maps.filter(({ slot }) => slot.role === role && !slot.guess.endsWith("alpha"));
  const hasName = (/** @type {string} */ role) => withRole(role).some(({ file }) => hasWord(file, role, naming));
  if (withRole("smoothness").length > 0) return;
  if (hasName("albedo") && hasName("specular") && withRole("roughness").length === 0) return;
  for (const map of withRole("specular").filter(({ byName }) => byName)) map.slot = { ...map.slot, guess: "specular" };
}

/**
 * @param {string} folder Its name. @param {string[]} names Of its pictures. @param {Naming} naming @param {string[]} roles
 * @returns {Grouped}
 */
export function groupByName(folder, names, naming, roles) {
  const files = [...names].sort();
  const readings = files.map((file) => readingsOf(file, naming));
  const votes = countVotes(readings);
  /** @type {Grouped} */
  const found = { materials: [], leftOut: [] };
  /** @type {Groups} */
  const groups = new Map();
  const groupOf = (/** @type {string} */ key) => {
    const group = groups.get(key) ?? new NameGroup(roles);
    groups.set(key, group);
    return group;
  };
  /** @type {[string, Reading][]} */
  const nameless = [];
  files.forEach((file, i) => {
    const reading = likeliest(readings[i], votes);
    if (!reading) nameless.push([file, readings[i][readings[i].length - 1]]);
    else if (reading.slots.length > 0) groupOf(reading.key).add(file, reading);
  });
  placeNameless(nameless, groups, groupOf, naming, found);
  shareMaps(groups, naming);
  for (const [, group] of byKey(groups)) group.makeMaterials(folder, found);
  for (const material of found.materials) addDoubts(material, naming);
  return found;
}
