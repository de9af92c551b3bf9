// Makes materials of the files that share a material's name, as Group in ../../project/grouping.cpp does.

/** @import {Slot} from "./content.mjs" */
/** @import {Reading} from "./names.mjs" */
import { endingOf, slotOf } from "./names.mjs";

/** @typedef {{file: string, slot: Slot, byName: boolean, doubt: string}} NamedMap */
/** @typedef {{name: string, maps: NamedMap[]}} NamedMaterial */
/** @typedef {{materials: NamedMaterial[], leftOut: {file: string, reason: string}[]}} Grouped */
/** @typedef {{file: string, reading: Reading, slot: Slot, taken: boolean}} Entry */

export const DOUBTFUL_NAME = "its name does not say so for sure";

/** Compares lists of numbers or of booleans. @param {unknown[]} a @param {unknown[]} b @returns {number} */
export function compareLists(a, b) {
  return a.map((one, i) => Number(one) - Number(b[i])).find((difference) => difference !== 0) ?? 0;
}

/** Adds the places where opacity and smoothness are often kept without a name saying so. @param {NamedMap[]} maps */
export function addAlphaChannels(maps) {
  const hasGloss = maps.some(({ slot }) => ["roughness", "smoothness"].includes(slot.role));
  for (const { file, slot } of [...maps]) {
    if (slot.channel !== "rgb" || maps.some((map) => map.file === file && map.slot.channel === "a")) continue;
    if (slot.role === "albedo" || (!hasGloss && ["specular", "metallic", "normal"].includes(slot.role))) {
      const alpha = slotOf(slot.role === "albedo" ? "opacity" : "smoothness", "a", "alpha");
      maps.push({ file, slot: alpha, byName: false, doubt: "" });
    }
  }
}

export class NameGroup {
  /** @param {string[]} roles In their order. */
  constructor(roles) {
    this.rank = (/** @type {string} */ role) => roles.indexOf(role);
    /** @type {Entry[]} */
    this.entries = [];
  }

  /** @param {string} file @param {Reading} reading */
  add(file, reading) {
    for (const slot of reading.slots) this.entries.push({ file, reading, slot: { ...slot }, taken: false });
  }

  /** @param {string} role @returns {boolean} */
  has(role) {
    return this.entries.some(({ slot }) => slot.role === role);
  }

  /** Gives each of `others` the maps that it lacks, and keeps those that none lacks. @param {NameGroup[]} others */
  shareWith(others) {
    const takers = this.entries.map(({ slot }) => others.filter((other) => !other.has(slot.role)));
    this.entries = this.entries.filter((entry, i) => {
      for (const { entries } of takers[i]) {
        const reading = { ...entry.reading, material: entries[0].reading.material };
        entries.push({ ...entry, reading, slot: { ...entry.slot } });
      }
      return takers[i].length === 0;
    });
  }

  /** @param {string} folder The name for a material that has none. @param {Grouped} found */
  makeMaterials(folder, found) {
    this.rereadLetters();
    const order = (/** @type {Entry} */ { slot, reading }) => [this.rank(slot.role), reading.diffuse, slot.greenDown];
    this.entries.sort((a, b) => compareLists(order(a), order(b)));
    for (const entry of this.entries) {
      if (entry.taken) continue;
      const { file, slot, reading } = entry;
      if (slot.role === "specular" && reading.slots.length === 1 && this.has("metallic") && this.has("albedo")) {
        found.leftOut.push({ file, reason: "beside a metallic map, a specular map is a level and not F0" });
      } else {
        found.materials.push({ name: reading.material || folder, maps: this.mapsAround(entry) });
      }
    }
  }

  rereadLetters() {
    const hasAlbedo = (/** @type {string} */ guess) =>
      this.entries.some(({ slot }) => slot.role === "albedo" && slot.guess === guess);
    const named = hasAlbedo("none");
    if (!named && !hasAlbedo("letter_d")) return;
    for (const { slot } of this.entries) {
      if (slot.guess === "letter_a") slot.role = "opacity";
      if (slot.guess === "letter_b") slot.role = "height";
      if (slot.guess === "letter_d" && named && !this.has("specular")) slot.guess = "second_d";
    }
  }

  /** @param {Entry} first @returns {NamedMap[]} */
  mapsAround(first) {
    /** @type {NamedMap[]} */
    const maps = [];
    const take = (/** @type {Entry | undefined} */ entry) => {
      if (!entry) return;
      entry.taken = true;
      const { weak, votes, slots, byPattern } = entry.reading;
      const doubt = weak && !votes && slots[0].role !== "metallic" ? DOUBTFUL_NAME : "";
      maps.push({ file: entry.file, slot: entry.slot, byName: !byPattern, doubt });
    };
    const takeBest = (/** @type {string[]} */ roles, /** @type {boolean} */ shared) =>
      take(this.best(first, maps, roles, shared));
    take(first);
    const { role } = first.slot;
    const byF0 =
      role === "specular" ||
      !this.has("metallic") ||
      (first.reading.diffuse && !this.entries[0].reading.diffuse && this.has("specular"));
    if (["albedo", "roughness", "smoothness"].includes(role)) takeBest([byF0 ? "specular" : "metallic"], true);
    if (role === "metallic" || (role === "specular" && !this.has("metallic"))) takeBest(["albedo"], true);
    if (this.rank(role) <= this.rank("metallic")) {
      takeBest(["opacity"], true);
      takeBest(byF0 ? ["smoothness", "roughness"] : ["roughness", "smoothness"], role === "albedo");
    }
    for (const other of ["normal", "occlusion", "height", "emissive"]) {
      if (this.rank(role) < this.rank(other)) takeBest([other], other === "height");
    }
    addAlphaChannels(maps);
    return maps;
  }

  /** @param {Entry} first @param {NamedMap[]} maps @param {string[]} roles @param {boolean} shared @returns {Entry | undefined} */
  best(first, maps, roles, shared) {
    const merit = (/** @type {Entry} */ { file, reading, slot, taken }) => [
      reading.variant === first.reading.variant,
      slot.guess === "none",
      maps.some((map) => map.file === file),
      slot.role === roles[0],
      endingOf(file) === endingOf(first.file),
      !taken,
    ];
    const ofOtherWorkflow = (/** @type {Slot} */ { role }) =>
      ["specular", "metallic"].includes(role) && maps.length > 1 && role !== maps[1].slot.role;
    return this.entries
      .filter(({ slot, taken }) => roles.includes(slot.role) && (shared || !taken))
      .filter(({ reading }) => !reading.number || ["", reading.number].includes(first.reading.number))
      .filter(({ reading }) => roles.length === 1 || first.slot.role !== "albedo" || !reading.slots.some(ofOtherWorkflow))
      .sort((a, b) => compareLists(merit(b), merit(a)))[0];
  }
}
