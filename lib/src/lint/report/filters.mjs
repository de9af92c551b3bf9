// Filters the report. Without this script, the form stays hidden and the page shows everything.

const form = document.forms[0];

/** @param {string} selector @param {ParentNode} within @returns {HTMLElement[]} */
function all(selector, within = document) {
  return Array.from(within.querySelectorAll(selector));
}

/** @param {string} name @returns {HTMLInputElement} Lists have a `value` too. */
function filter(name) {
  return /** @type {HTMLInputElement} */ (form.elements.namedItem(name));
}

/** A material, or a finding that is about none. */
const entries = all("[data-folder]");

/** @param {HTMLElement} finding @returns {boolean} */
function findingMatches({ dataset }) {
  return ["severity", "rule"].every((key) => ["", dataset[key]].includes(filter(key).value));
}

/** @param {HTMLElement} entry @returns {boolean} */
function entryMatches(entry) {
  const { folder = "", names = "" } = entry.dataset;
  const findings = entry.matches("[data-rule]") ? [entry] : all("[data-rule]", entry);
  for (const finding of findings) finding.hidden = !findingMatches(finding);
  const words = filter("search").value.toLowerCase().split(/\s+/);
  return (
    (filter("severity").value + filter("rule").value === "" || findings.some(findingMatches)) &&
    `${folder}/`.startsWith(filter("folder").value) &&
    words.every((word) => names.toLowerCase().includes(word))
  );
}

function applyFilters() {
  for (const entry of entries) {
    entry.hidden = !entryMatches(entry);
    const row = document.getElementById(`${entry.id}-row`);
    if (row) row.hidden = entry.hidden;
  }
  for (const map of all(".map.faulty")) map.hidden = all("[data-rule]", map).every((one) => one.hidden);
  const materials = entries.filter((entry) => entry.id);
  const shown = materials.filter((entry) => !entry.hidden).length;
  filter("count").value = `Materials shown: ${shown} of ${materials.length}`;
}

/** A link may lead to a material that is closed, or that the filters hide. */
function revealTarget() {
  const target = document.getElementById(location.hash.slice(1));
  if (!(target instanceof HTMLDetailsElement)) return;
  if (target.hidden) form.reset();
  applyFilters();
  target.open = true;
  target.scrollIntoView();
}

/** @param {string} name @param {string[]} values */
function offer(name, values) {
  for (const value of [...new Set(values)].sort()) filter(name).append(new Option(value));
}

for (const key of ["severity", "rule"]) {
  offer(key, all("[data-rule]").map(({ dataset }) => dataset[key] ?? ""));
}
offer(
  "folder",
  entries.flatMap(({ dataset }) => {
    const names = dataset.folder ? dataset.folder.split("/") : [];
    return names.map((_, last) => `${names.slice(0, last + 1).join("/")}/`);
  }),
);
form.addEventListener("input", applyFilters);
form.addEventListener("submit", (event) => event.preventDefault());
addEventListener("hashchange", revealTarget);
form.hidden = false;
applyFilters();
revealTarget();
