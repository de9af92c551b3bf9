// Reads a file's name as ../../project/file_names.cpp does.

/** @import {Naming, Slot} from "./content.mjs" */

/** @typedef {{text: string, start: number, afterSeparator: boolean, resolution: boolean}} Word */
/**
 * @typedef {object} Reading One way to take a name. See Reading in file_names.h.
 * @property {string} key
 * @property {number[]} wordStarts
 * @property {string} material
 * @property {string} variant
 * @property {string} number
 * @property {Slot[]} slots None if the settings say to leave the file alone.
 * @property {boolean} diffuse
 * @property {boolean} weak
 * @property {boolean} votes
 * @property {boolean} byPattern
 */

/** @param {string} word @param {string} list Words with a space between them. @returns {boolean} */
export function isAmong(word, list) {
  return list.split(" ").includes(word);
}

/** @param {string} name @returns {string} */
export function stemOf(name) {
  return name.replace(/(?<=.)\.[^.]*$/, "");
}

/** @param {string} name @returns {string} In lower case, and with its dot. */
export function endingOf(name) {
  return name.slice(stemOf(name).length).toLowerCase();
}

/** @param {string} role @param {string} channel @param {string} guess @returns {Slot} */
export function slotOf(role, channel = "rgb", guess = "none") {
  return { role, channel, greenDown: false, guess };
}

const isDigit = (c = "") => c >= "0" && c <= "9";
const isCapital = (c = "") => c >= "A" && c <= "Z";
const isSmall = (c = "") => (c >= "a" && c <= "z") || c >= "\x80";
const isInWord = (c = "") => isDigit(c) || isCapital(c) || isSmall(c);

/** @param {string} text @returns {string} The hash that it starts with, if any. */
function hashAtStart(text) {
  const [word] = text.split(/[_\-. ]/);
  return /^[\da-f]{8,}$/i.test(word) && (word.match(/\d+|\D+/g) ?? []).length > 3 ? word : "";
}

/** @param {string} name @returns {Word[]} */
function splitWords(name) {
  /** @type {Word[]} */
  const words = [];
  for (let i = 0; i < name.length; i++) {
    const [before, c] = [name[i - 1] ?? "_", name[i]];
    if (!isInWord(c)) continue;
    const hash = isInWord(before) ? "" : hashAtStart(name.slice(i));
    const goesOn = isDigit(c)
      ? isDigit(before)
      : isCapital(before)
        ? isSmall(c) || !isSmall(name[i + 1])
        : isSmall(before) && isSmall(c);
    const afterSeparator = hash !== "" || before === "_" || before === "-";
    if (!goesOn) words.push({ text: "", start: i, afterSeparator, resolution: false });
    words[words.length - 1].text += hash.toLowerCase() || (isCapital(c) ? c.toLowerCase() : c);
    if (hash) i += hash.length - 1;
  }
  return words;
}

/** @param {string} name @param {Word[]} words */
function markResolutions(name, words) {
  for (let i = 0; i < words.length; i++) {
    if (!/^[1-9]\d{0,8}$/.test(words[i].text)) continue;
    const number = Number(words[i].text);
    const next = words[i + 1]?.afterSeparator === false ? words[i + 1].text : "";
    const before = i === 0 ? "" : name[words[i].start - 1];
    words[i].resolution =
      (next === "k" && number <= 32) ||
      (number >= 128 &&
        (number & (number - 1)) === 0 &&
        (number !== 1024 || before !== ".") &&
        (!/[a-z\d]/i.test(before) || words[i - 1].resolution));
    if (words[i].resolution && isAmong(next, "k x px")) words[++i].resolution = true;
  }
}

/** @param {string} name @param {Naming} naming @returns {Word[]} */
function wordsOf(name, { lists }) {
  const words = splitWords(name);
  for (let i = 0; i + 1 < words.length; i++) {
    if (isAmong(words[i].text + words[i + 1].text, lists.glued_tags))
      words[i].text += words.splice(i + 1, 1)[0].text;
  }
  const last = words.at(-1);
  if (last && isAmong(last.text, lists.glued_maps)) {
    last.text = last.text.slice(0, -3);
    words.push({ ...last, text: "map", start: last.start + last.text.length, afterSeparator: false });
  }
  markResolutions(name, words);
  return words;
}

/** @param {string} name @param {string} list @param {Naming} naming @returns {boolean} */
export function hasWord(name, list, naming) {
  return wordsOf(stemOf(name), naming).some(({ text }) => isAmong(text, list));
}

/**
 * The reading in which the words from `first` up to `end` name the material.
 * @param {string} name @param {Word[]} words @param {number} first @param {number} end @param {Slot[]} slots
 * @returns {Reading}
 */
function readingWith(name, words, first, end, slots) {
  let [key, material, variant, number] = ["", "", "", ""];
  /** @type {number[]} */
  const wordStarts = [];
  words.forEach(({ text, start, resolution }, i) => {
    const inside = i >= first && i < end;
    const isUdim = text.length === 4 && text[0] === "1";
    if (!resolution && (inside || isUdim)) {
      material = inside ? name.slice(words[first].start, start + text.length) : `${material}.${text}`;
      if (key) wordStarts.push(key.length);
      key += isDigit(text[0]) ? `#${text}` : text;
    } else if (resolution || isDigit(text[0])) {
      variant += text;
      if (!resolution && words[i + 1]?.text !== "bit") number += text;
    }
  });
  const flags = { diffuse: false, weak: false, votes: true, byPattern: false };
  return { key, wordStarts, material, variant, number, slots: structuredClone(slots), ...flags };
}

/** @param {string} file @param {Naming} naming @returns {Reading | undefined} */
function readByPattern(file, naming) {
  for (const { pattern, slots } of naming.patterns) {
    const escaped = pattern.normalize().replace(/[\\^$.+()[\]{}|/]/g, "\\$&");
    const expression = new RegExp(`^${escaped.replaceAll("?", ".").replace("*", "(.*)")}$`, "iu");
    const found = file.normalize().match(expression) ?? stemOf(file).normalize().match(expression);
    if (!found) continue;
    const material = pattern.endsWith("*") ? stemOf(found[1]) : found[1];
    const words = wordsOf(material, naming);
    return { ...readingWith(material, words, 0, words.length, slots), byPattern: true };
  }
  return undefined;
}

class NameReader {
  /** @param {string} name @param {Naming} naming */
  constructor(name, naming) {
    this.name = name;
    this.naming = naming;
    this.words = wordsOf(name, naming);
    /** @type {Reading[]} */
    this.readings = [];
  }

  /** @returns {Reading[]} */
  read() {
    const { name, naming, words, readings } = this;
    for (let end = words.length; end > 0; end--) {
      this.addRolesEndingAt(end);
      const { text, resolution } = words[end - 1];
      if (resolution || /^\d+$/.test(text) || isAmong(text, naming.lists.tags)) continue;
      this.addGluedRole(end);
      break;
    }
    if (!readings.some(({ votes }) => votes)) this.addRoleBeforeLastWord();
    for (let end = Math.min(words.length - 1, 3); end > 0; end--) {
      const text = this.joined(0, end);
      if (text.length >= naming.distinctLength) this.add(text, end, words.length, true);
    }
    const whole = readingWith(name, words, 0, words.length, [slotOf("albedo")]);
    return [...readings, { ...whole, weak: true, votes: false }];
  }

  /** @param {number} first @param {number} end @returns {string} */
  joined(first, end) {
    return this.words.slice(first, end).reduce((all, { text }) => all + text, "");
  }

  /** @param {number} end */
  addRolesEndingAt(end) {
    const { words, naming } = this;
    for (let first = Math.max(end - 4, 0); first < end; first++) {
      const text = this.joined(first, end);
      if (text.length === 1 && (first === 0 || !words[first].afterSeparator)) continue;
      if (text.startsWith("col") && isAmong(words[first - 1]?.text, naming.lists.other_colours)) continue;
      const alone = first + 1 === end || words[first + 1].afterSeparator;
      this.add(text, 0, first, words[first].text === "metal" && alone);
    }
  }

  addRoleBeforeLastWord() {
    const { words, readings } = this;
    const { lists } = this.naming;
    if (words.length < 3 || isAmong(words[words.length - 1].text, lists.no_versions)) return;
    for (const first of [words.length - 3, words.length - 2]) {
      const role = this.joined(first, words.length - 1);
      if (first === 0 || !isAmong(role, lists.albedos_with_versions)) continue;
      const guess = readings.length === 0 ? "none" : "letter_a";
      this.add(role, 0, first, true);
      readings[readings.length - 1].votes = true;
      readings[readings.length - 1].slots[0].guess = guess;
    }
  }

  /** @param {number} end */
  addGluedRole(end) {
    const word = this.words[end - 1];
    const whole = word.text;
    if (isAmong(whole, this.naming.lists.no_glued_roles)) return;
    for (let cut = 1; cut + this.naming.distinctLength <= whole.length; cut++) {
      word.text = whole.slice(0, cut);
      this.add(whole.slice(cut), 0, end, false);
    }
    word.text = whole;
  }

  /** @param {string} role @param {number} first @param {number} end @param {boolean} weak */
  add(role, first, end, weak) {
    const { name, words, naming } = this;
    if (!Object.hasOwn(naming.words, role)) return;
    const { slots, trust } = naming.words[role];
    if (trust !== "sure" && end === 0 && role.length < 3) return;
    const reading = readingWith(name, words, first, end, slots);
    const capitals = end < words.length && /^[A-Z]+$/.test(name.slice(words[end].start).slice(0, 2));
    reading.weak = weak || trust === "beside_others" || (trust === "short_word" && !capitals);
    reading.votes = !reading.weak || first > 0 || trust === "short_word";
    reading.diffuse = role.startsWith("d");
    if (slots[0].role === "normal" && !role.endsWith("gl")) reading.slots[0].greenDown ||= naming.greenDown;
    this.readings.push(reading);
  }
}

/**
 * The likeliest first. The last takes the whole name for a material's, and the file for its albedo.
 * @param {string} file @param {Naming} naming @returns {Reading[]}
 */
export function readingsOf(file, naming) {
  const byPattern = readByPattern(file, naming);
  if (byPattern) return [byPattern];
  const stem = stemOf(file);
  const words = wordsOf(stem, naming);
  const last = words[words.length - 1];
  if (words.length > 2 && words[words.length - 2].resolution && isAmong(last.text, naming.lists.workflows)) {
    const readings = new NameReader(stem.slice(0, last.start), naming).read();
    for (const reading of readings) {
      reading.variant += last.text;
      reading.diffuse = last.text === "specular";
    }
    if (!readings[0].weak) return readings;
  }
  return new NameReader(stem, naming).read();
}
