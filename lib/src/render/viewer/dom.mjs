// Typed access to the page's elements.

/** @import {Content} from "./content.mjs" */

/** @template {Element} T @param {string} selector @param {new () => T} type @returns {T} */
export function find(selector, type) {
  const found = document.querySelector(selector);
  if (!(found instanceof type)) throw new Error(`The page has no ${selector}.`);
  return found;
}

/**
 * Text among the children stays text.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag @param {string} className @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

export const form = find("form", HTMLFormElement);
export const canvas = find("canvas", HTMLCanvasElement);
/** @type {Content} */
export const content = JSON.parse(find("#content", HTMLScriptElement).text);

/** @param {string} name @returns {HTMLInputElement} Lists and sets of buttons have a `value` too. */
export function control(name) {
  return /** @type {HTMLInputElement} */ (form.elements.namedItem(name));
}

/** @param {unknown} error @returns {string} */
export function messageOf(error) {
  return error instanceof Error ? error.message : String(error);
}
