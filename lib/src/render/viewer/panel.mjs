// Writes the texts beside and over the picture.

/** @import {Look, Subject} from "./subject.mjs" */
import { content, element, find, form } from "./dom.mjs";
import { roleInFile } from "./subject.mjs";

export const ALBEDO_RANGE = 8;
export const SPECULAR_RANGE = 9;
/** The maps that the reader can replace. */
const REPLACEABLE = content.roles.slice(0, content.roles.indexOf("mask"));
const MOST_NOTES = 8;

export function showSliderValues() {
  for (const output of form.querySelectorAll("output")) {
    const { valueAsNumber, dataset } = /** @type {HTMLInputElement} */ (output.previousElementSibling);
    output.value = valueAsNumber.toFixed(Number(dataset.digits)) + dataset.unit;
  }
}

/** @param {number} view @param {Subject | undefined} subject None for the row of spheres. */
export function showLegend(view, subject) {
  const { limits } = subject?.rules ?? content.rules;
  const darkMetal = [`Too dark for a metal: below ${limits.metal_min}`, "#009e73"];
  /** @type {Record<number, string[][]>} */
  const legends = {
    [ALBEDO_RANGE]: [
      [`Too dark: below ${limits.albedo_min}`, "#0072b2"],
      [`Too bright: above ${limits.albedo_max}, or ${limits.metal_albedo_max} under a metal's specular`, "#e69f00"],
      darkMetal,
    ],
    [SPECULAR_RANGE]: [[`Too dark: below ${limits.specular_min}`, "#0072b2"], ["Neither non-metal nor metal", "#cc79a7"], darkMetal],
  };
  const lines = subject ? (legends[view] ?? []) : [["From smooth to rough, with metal above and non-metal below."], ["Drop your own pictures here."]];
  const legend = find("#legend", HTMLElement);
  legend.hidden = lines.length === 0;
  legend.replaceChildren();
  for (const [text, colour] of lines) {
    const item = legend.appendChild(element("span", ""));
    if (colour) item.appendChild(element("i", "")).style.background = colour;
    item.append(text);
  }
}

/** @param {string} selector @param {string[]} notes */
export function showNotes(selector, notes) {
  const more = notes.length - MOST_NOTES;
  const shown = more > 1 ? [...notes.slice(0, MOST_NOTES), `There are ${more} more.`] : notes;
  const list = find(selector, HTMLElement);
  // A screen reader would read an unchanged text out again.
  if (list.textContent !== shown.join("")) list.replaceChildren(...shown.map((note) => element("p", "note", note)));
}

/** @type {Look[]} */
let listed = [];

/** @param {Look[]} looks Those that are drawn. */
export function showFindings(looks) {
  if (looks.length === listed.length && looks.every((look, i) => look === listed[i])) return;
  listed = looks;
  const items = looks.flatMap(({ name, findings }) =>
    findings.map(({ rule, severity, label, message }) => {
      const title = element("summary", "", element("b", severity, severity), ` ${rule} in ${label || name}`);
      const item = element("details", "finding", title, element("p", "", `${message}.`), element("p", "", content.advice[rule]));
      item.open = looks.length === 1 && findings.length === 1;
      Object.assign(item.dataset, { rule, severity, file: label });
      return item;
    }),
  );
  items.sort((a, b) => Number(b.dataset.severity === "error") - Number(a.dataset.severity === "error"));
  const hasColour = looks.some(({ maps }) => maps.some(({ slot }) => ["albedo", "specular"].includes(slot.role)));
  const none = hasColour ? "No value is out of range." : "There is no albedo or specular map to check.";
  find("#findings", HTMLElement).replaceChildren(...(items.length > 0 ? items : [element("p", "hint", none)]));
  find("#checks", HTMLElement).hidden = looks.length === 0;
}

/** @param {(role: string, file: File | undefined) => void} replace Without a file, it undoes that. */
export function makeMapRows(replace) {
  for (const role of REPLACEABLE) {
    const input = Object.assign(element("input", ""), { type: "file", accept: ".png,.jpg,.jpeg,.tga" });
    input.setAttribute("aria-label", `Replace the ${role} map`);
    input.addEventListener("change", () => {
      if (input.files?.[0]) replace(role, input.files[0]);
      input.value = "";
    });
    const undo = Object.assign(element("button", "", "Undo"), { type: "button", hidden: true });
    undo.setAttribute("aria-label", `Undo the new ${role} map`);
    undo.addEventListener("click", () => replace(role, undefined));
    const row = element("div", "map", role, element("label", "pick", input, element("span", "")), undo);
    row.dataset.role = role;
    find("#maps", HTMLElement).append(row);
  }
}

/** @param {Subject | undefined} subject @param {Look | undefined} look */
export function showMaps(subject, look) {
  for (const role of REPLACEABLE) {
    const map = look?.maps.find(({ slot, factor }) => roleInFile(slot.role, factor) === role);
    const channel = !map || map.slot.channel === "rgb" ? "" : `:${map.slot.channel}`;
    const text = map ? (map.label || "one value") + channel + (map.slot.greenDown ? ", green down" : "") : "none";
    Object.assign(find(`.map[data-role=${role}] span`, HTMLElement), { textContent: text, className: map ? "" : "none" });
    find(`.map[data-role=${role}] input`, HTMLElement).title = text;
    find(`.map[data-role=${role}] button`, HTMLElement).hidden = !subject?.replaced.has(role);
  }
}
