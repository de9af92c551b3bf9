// The materials and the environments that the reader can choose from.

/** @import {StoredEnvironment} from "./content.mjs" */
/** @import {OpenedFile} from "./opening.mjs" */
/** @import {FilteredCube} from "./prefilter.mjs" */
import { content, messageOf } from "./dom.mjs";
import { groupByName } from "./grouping.mjs";
import { decodeHdr } from "./hdr.mjs";
import { endingOf, isAmong } from "./names.mjs";
import { prefilter } from "./prefilter.mjs";
import { Subject } from "./subject.mjs";

/** @typedef {Omit<StoredEnvironment, "specular" | "diffuse"> & {specular: FilteredCube, diffuse: FilteredCube}} FilteredEnvironment */
/** @typedef {StoredEnvironment | FilteredEnvironment} Environment */

export class Library {
  stored = content.subjects.map((stored) => new Subject(stored.name, { stored }));
  /** @type {Subject[]} Those that the reader's files make by their names. */
  named = [];
  /** @type {Subject[]} Those that the reader has made map by map. */
  made = [];
  /** @type {Environment[]} */
  environments = [...content.environments];
  /** @type {Map<string, Map<string, File>>} The reader's pictures, by folder and name. */
  folders = new Map();

  /** @returns {Subject[]} */
  get materials() {
    return [...(content.row ? [] : this.stored), ...this.made, ...this.named];
  }

  /** @returns {Subject} */
  addBlank() {
    const subject = new Subject(`New material ${this.made.length + 1}`);
    this.made.push(subject);
    return subject;
  }

  /**
   * A picture joins those that were opened before, and replaces one of its name.
   * @param {OpenedFile[]} opened @returns {{first: Subject | undefined, notes: string[]}} The first material that has one of them.
   */
  addPictures(opened) {
    const { naming, roles } = content;
    const pictures = opened.filter(({ file }) => isAmong(endingOf(file.name), naming.lists.picture_endings));
    for (const { folder, file } of pictures) this.folders.set(folder, (this.folders.get(folder) ?? new Map()).set(file.name, file));
    const fresh = new Set(pictures.map(({ file }) => file));
    const notes = opened.length > 0 && fresh.size === 0 ? ["None of that is a picture. This page takes PNG, JPEG and TGA, and .hdr for light."] : [];
    const before = new Map(this.named.map((subject) => [subject.name, subject]));
    const names = new Set([...this.stored, ...this.made].map(({ name }) => name));
    this.named = [];
    for (const [folder, all] of [...this.folders].sort(([a], [b]) => (a < b ? -1 : 1))) {
      const { materials, leftOut } = groupByName(folder.split("/").at(-1) || "material", [...all.keys()], naming, roles);
      const fileNamed = (/** @type {string} */ name) => /** @type {File} */ (all.get(name));
      for (const { file, reason } of leftOut) if (fresh.has(fileNamed(file))) notes.push(`${file} is left out: ${reason}.`);
      for (const named of materials) {
        const choices = [named.name, `${named.name} (${folder ? `${folder}/` : ""}${named.maps[0].file})`];
        const name = choices.find((choice) => !names.has(choice)) ?? `${choices[1]} ${names.size}`;
        names.add(name);
        const subject = new Subject(name, { named, files: new Map(named.maps.map(({ file }) => [file, fileNamed(file)])) });
        this.named.push(subject);
        if (!hasAnyOf(subject, fresh)) subject.replaced = before.get(name)?.replaced ?? subject.replaced;
      }
    }
    return { first: this.named.find((subject) => hasAnyOf(subject, fresh)), notes };
  }

  /** @param {File} file @returns {Promise<Environment>} */
  async addPanorama(file) {
    let panorama;
    try {
      panorama = decodeHdr(new Uint8Array(await file.arrayBuffer()));
    } catch (error) {
      throw new Error(`${file.name} cannot be the light: ${messageOf(error)}.`, { cause: error });
    }
    const { table } = content.environments[0];
    const environment = { name: file.name, table, uniforms: content.light.uniforms, ...(await prefilter(panorama, content.light)) };
    this.environments = [...this.environments.filter((one) => one.name !== file.name), environment];
    return environment;
  }
}

/** @param {Subject} subject @param {Set<File>} files @returns {boolean} */
function hasAnyOf({ origin }, files) {
  return [...(origin.files?.values() ?? [])].some((file) => files.has(file));
}
