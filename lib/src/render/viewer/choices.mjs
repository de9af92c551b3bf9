// The form holds the reader's choices. The address keeps those that differ from the start.

/** @import {Uniforms} from "./content.mjs" */
import { content, control, find, form } from "./dom.mjs";

/** Browsers limit how often a page may change its address. */
const ADDRESS_DELAY_MS = 150;
/** @type {Record<string, number>} */
const START = { zoom: 0, pan_x: 0, pan_y: 0, porosity: 0.5, own_porosity: 1, ...content.controls };
const LISTS = ["material", "environment"];
let addressTimer = 0;

/** @param {string} name @returns {number} */
export function valueOf(name) {
  const input = control(name);
  return Number(input.type === "checkbox" ? input.checked : input.value);
}

/** @param {string} name @param {number} value */
export function setValue(name, value) {
  const input = control(name);
  if (input.type === "checkbox") input.checked = value !== 0;
  else input.value = String(value);
}

/** @param {string} name @param {number} change */
export function moveBy(name, change) {
  const value = valueOf(name) + change;
  setValue(name, name.endsWith("yaw") ? value - 360 * Math.round(value / 360) : value);
}

/** Moving a light that is off would seem to do nothing. */
export function switchLightOn() {
  if (valueOf("light") === 0) setValue("light", 1);
}

/** @param {number} shape */
export function chooseShape(shape) {
  setValue("shape", shape);
  content.cameras[shape].forEach((angle, i) => setValue(i === 0 ? "camera_yaw" : "camera_pitch", angle));
}

/** @param {string} name @returns {HTMLSelectElement} */
export function listNamed(name) {
  return find(`select[name=${name}]`, HTMLSelectElement);
}

/** @param {string} name @param {string[]} texts @param {string} chosen */
export function fillList(name, texts, chosen = listNamed(name).selectedOptions[0]?.label) {
  listNamed(name).replaceChildren(...texts.map((text, i) => new Option(text, String(i))));
  listNamed(name).selectedIndex = Math.max(texts.indexOf(chosen), 0);
}

/** @returns {Uniforms} */
export function chosenUniforms() {
  return Object.fromEntries(Object.keys(START).map((name) => [name, [valueOf(name)]]));
}

export function resetChoices() {
  for (const [name, value] of Object.entries(START)) {
    const input = control(name);
    if (input.type === "range") {
      input.min = String(Math.min(Number(input.min), value));
      input.max = String(Math.max(Number(input.max), value));
    }
    setValue(name, value);
  }
  listNamed("environment").selectedIndex = 0;
}

export function keepChoices() {
  clearTimeout(addressTimer);
  addressTimer = setTimeout(() => {
    const kept = new URLSearchParams();
    for (const [name, value] of Object.entries(START)) {
      if (Math.abs(valueOf(name) - value) > 1e-6) kept.set(name, String(Number(valueOf(name).toFixed(4))));
    }
    for (const name of LISTS) if (valueOf(name) > 0) kept.set(name, listNamed(name).selectedOptions[0].label);
    history.replaceState(null, "", `#${kept}`);
  }, ADDRESS_DELAY_MS);
}

export function restoreChoices() {
  for (const [name, text] of new URLSearchParams(location.hash.slice(1))) {
    if (LISTS.includes(name)) {
      listNamed(name).selectedIndex = Math.max([...listNamed(name).options].findIndex(({ label }) => label === text), 0);
    } else if (Object.hasOwn(START, name) && Number.isFinite(Number(text))) {
      setValue(name, Number(text));
    }
  }
  // The page may have been made again, without its model.
  if (form.querySelector("[hidden] > [name=shape]:checked")) setValue("shape", START.shape);
}
