// A material of the page: one that it stores or one of the reader's, with any maps that were replaced.

/** @import {Finding, Slot, StoredMesh, StoredSubject} from "./content.mjs" */
/** @import {NamedMaterial} from "./name_group.mjs" */
/** @import {MapView, Texels} from "./texels.mjs" */
import { blobOf, decodePicture } from "./decode.mjs";
import { content, messageOf } from "./dom.mjs";
import { findFaults } from "./faults.mjs";
import { settleMaterial } from "./guesses.mjs";
import { addAlphaChannels } from "./name_group.mjs";
import { readingsOf, slotOf } from "./names.mjs";
import { isOpaque } from "./statistics.mjs";
import { WHITE } from "./texels.mjs";

/** @typedef {number | Texels | null} Picture A number is a place among the page's pictures. Null is none. */
/** @typedef {Omit<MapView, "texels"> & {picture: Picture, reduced?: boolean}} ShownMap */
/**
 * @typedef {object} Look All that is shown of a material.
 * @property {string} name
 * @property {ShownMap[]} maps
 * @property {Picture[]} faults For each range view.
 * @property {Finding[]} findings
 * @property {string[]} notes
 * @property {number[]} repeats
 * @property {StoredMesh | null} mesh
 */

/** The roles that the rules read. */
const JUDGED = ["albedo", "specular", "metallic", "opacity"];
/** @type {Record<string, string>} Roles that stand in for each other. */
const STAND_INS = { specular: "metallic", metallic: "specular", roughness: "smoothness", smoothness: "roughness" };

/** @type {WeakMap<File, WeakRef<Texels>>} Materials share a file's texels while any of them is shown. */
const decodedFiles = new WeakMap();

/** @param {File} file @returns {Promise<Texels>} */
export async function texelsOfFile(file) {
  const texels = decodedFiles.get(file)?.deref() ?? (await decodePicture(file, file.name));
  decodedFiles.set(file, new WeakRef(texels));
  return texels;
}

/** @param {ShownMap} map @returns {Promise<MapView>} */
export async function withTexels(map) {
  const { picture } = map;
  const texels = typeof picture === "number" ? await decodePicture(blobOf(content.pictures[picture]), ".png") : picture;
  return { ...map, texels: texels ?? WHITE };
}

/** The page stores roughness as a smoothness that falls as its picture rises. @param {string} role @param {number[]} factor @returns {string} */
export function roleInFile(role, factor) {
  return role === "smoothness" && factor[0] < 0 ? "roughness" : role;
}

/** The channel and the green that a file's name gives a role. @param {File} file @param {string} role @returns {Slot} */
function slotFor(file, role) {
  const named = readingsOf(file.name, content.naming).flatMap(({ slots }) => slots).find((slot) => slot.role === role);
  return named ?? { ...slotOf(role), greenDown: role === "normal" && content.naming.greenDown };
}

/** The largest map repeats along its shorter side, so that its texels are square. @param {ShownMap[]} maps @returns {number[]} */
function repeatsOf(maps) {
  const sizes = maps.map(({ picture }) => (typeof picture === "object" && picture) || WHITE);
  const [{ width, height }] = [...sizes, WHITE].sort((a, b) => b.width * b.height - a.width * a.height);
  return [Math.max(height / width, 1), Math.max(width / height, 1)];
}

export class Subject {
  /** @param {string} name @param {{stored?: StoredSubject, named?: NamedMaterial, folder?: string, files?: Map<string, File>}} origin `files` are by name. */
  constructor(name, origin = {}) {
    this.name = name;
    this.origin = origin;
    this.rules = origin.stored?.rules ?? content.rules;
    /** @type {Map<string, File>} By role. */
    this.replaced = new Map();
    /** @type {Promise<Look> | undefined} Clearing it frees the texels. */
    this.made = undefined;
  }

  /** @param {string} role @param {File | undefined} file Without one, the material gets its own map back. */
  replace(role, file) {
    this.replaced.delete(STAND_INS[role]);
    if (file) this.replaced.set(role, file);
    else this.replaced.delete(role);
    this.made = undefined;
  }

  /** @param {string} name @returns {string[]} The roles that the file of this name has in a stored material. */
  rolesOf(name) {
    return (this.origin.stored?.maps ?? []).filter(({ label }) => label === name).map(({ role, factor }) => roleInFile(role, factor));
  }

  /** @returns {Promise<Look>} */
  look() {
    return (this.made ??= this.makeLook());
  }

  /** @returns {Promise<{maps: ShownMap[], missing: string[], notes: string[]}>} */
  async ownMaps() {
    const { stored, named, files } = this.origin;
    if (!named || !files) {
      const maps = (stored?.maps ?? []).map((map) => ({ ...map, slot: slotOf(map.role), doubt: "" }));
      return { maps, missing: [], notes: [...(stored?.notes ?? [])] };
    }
    /** @type {Map<string, Texels>} */
    const pictures = new Map();
    const problems = [];
    for (const [name, file] of files) {
      try {
        pictures.set(name, await texelsOfFile(file));
      } catch (error) {
        problems.push(`${name} cannot be read: ${messageOf(error)}.`);
      }
    }
    const { maps, notes } = settleMaterial(named, pictures, content.naming);
    return {
      maps: maps.map((map) => ({ ...map, picture: map.texels })),
      missing: named.maps.filter(({ file }) => !pictures.has(file)).map(({ slot }) => slot.role),
      notes: [...problems, ...notes],
    };
  }

  /** @param {ShownMap[]} own @returns {Promise<ShownMap[]>} */
  async withReplacements(own) {
    let maps = own;
    for (const [role, file] of this.replaced) {
      const picture = await texelsOfFile(file);
      const old = maps.find(({ slot }) => slot.role === role || slot.role === STAND_INS[role]);
      const stored = this.origin.stored?.maps.find((map) => map.label === file.name && roleInFile(map.role, map.factor) === role);
      const slot = stored ? { ...slotOf(role, stored.channel), greenDown: stored.greenDown } : slotFor(file, role);
      const slots = [{ file: file.name, slot, byName: false, doubt: "" }];
      // The alpha of a stored material is what its model makes of it.
      if (role === "albedo" && !this.origin.stored && !isOpaque(picture)) addAlphaChannels(slots);
      maps = maps.filter(
        ({ slot, label }) => ![role, STAND_INS[role]].includes(slot.role) && !(slot.guess === "alpha" && label === old?.label),
      );
      // A material's factor multiplies the new picture as it did the old.
      const { factor = [1, 1, 1] } = old?.label && old.slot.role === role && old.factor[0] >= 0 && role !== "occlusion" ? old : {};
      for (const { slot } of slots) maps.push({ slot, picture, factor, offset: [0, 0, 0], label: file.name, doubt: "" });
    }
    return maps;
  }

  /** @returns {Promise<Look>} */
  async makeLook() {
    const { name, rules } = this;
    const { stored } = this.origin;
    const { maps: own, missing, notes } = await this.ownMaps();
    const maps = await this.withReplacements(own);
    const look = { name, maps, notes, mesh: stored?.mesh ?? null, repeats: stored?.repeats ?? repeatsOf(maps) };
    if (stored && !JUDGED.some((role) => this.replaced.has(role))) return { ...look, faults: stored.faults, findings: stored.findings };
    for (const { slot, label, reduced } of maps) {
      if (reduced && JUDGED.includes(slot.role)) notes.push(`This page holds a smaller copy of ${label}, which can hide faults. Drop that file on its row too.`);
    }
    const stillMissing = missing.filter((role) => !this.replaced.has(role) && !this.replaced.has(STAND_INS[role]));
    return { ...look, ...findFaults(await Promise.all(maps.map(withTexels)), stillMissing, rules, stored?.excused ?? []) };
  }
}
