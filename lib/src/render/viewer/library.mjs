// The materials and the environments that the reader can choose from.

/** @import {StoredEnvironment} from "./content.mjs" */
/** @import {OpenedFile} from "./opening.mjs" */
/** @import {FilteredCube} from "./prefilter.mjs" */
import { content, messageOf } from "./dom.mjs";
import { groupByName } from "./grouping.mjs";
import { decodeHdr } from "./hdr.mjs";
import { endingOf, isAmong, readingsOf } from "./names.mjs";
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
   * Where a picture goes that comes without a folder: to one with a file of its name, or else to the
   * chosen material's if it is named like that.
   * @param {string} name @param {Subject | undefined} chosen @returns {string}
   */
  folderFor(name, chosen) {
    const { folder = "", files = new Map() } = chosen?.origin ?? {};
    const keyOf = (/** @type {string} */ file) => readingsOf(file, content.naming)[0].key;
    if ([...files.keys()].some((file) => keyOf(file) === keyOf(name))) return folder;
    return [...this.folders].find(([, all]) => all.has(name))?.[0] ?? "";
  }

  /**
   * A picture or a folder replaces an earlier one of its name, and joins the others.
   * @param {OpenedFile[]} opened @param {Subject | undefined} chosen
   * @returns {{first: Subject | undefined, notes: string[]}} `first` is the material to show.
   */
  addPictures(opened, chosen) {
    const { naming, roles } = content;
    const pictures = opened.filter(({ file }) => isAmong(endingOf(file.name), naming.lists.picture_endings));
    const tops = new Set(opened.filter(({ folder }) => folder).map(({ folder }) => folder.split("/")[0]));
    for (const folder of this.folders.keys()) if (tops.has(folder.split("/")[0])) this.folders.delete(folder);
    for (const { file, ...picture } of pictures) {
      const folder = picture.folder || this.folderFor(file.name, chosen);
      this.folders.set(folder, (this.folders.get(folder) ?? new Map()).set(file.name, file));
    }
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
        const subject = new Subject(name, { named, folder, files: new Map(named.maps.map(({ file }) => [file, fileNamed(file)])) });
        this.named.push(subject);
        if (!hasAnyOf(subject, fresh)) subject.replaced = before.get(name)?.replaced ?? subject.replaced;
      }
    }
    const touched = this.named.filter((subject) => hasAnyOf(subject, fresh));
    const withAlbedo = touched.find(({ origin }) => origin.named?.maps.some(({ slot }) => slot.role === "albedo"));
    return { first: touched.find(({ name }) => name === chosen?.name) ?? withAlbedo ?? touched[0], notes };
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
