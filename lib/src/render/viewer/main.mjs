// Ties the form, the reader's files and the renderer together.

/** @import {OpenedFile} from "./opening.mjs" */
/** @import {Subject} from "./subject.mjs" */
import { chooseShape, chosenUniforms, fillList, keepChoices, resetChoices, restoreChoices, setValue, switchLightOn, valueOf } from "./choices.mjs";
import { canvas, content, find, form, messageOf } from "./dom.mjs";
import { watchGestures } from "./gestures.mjs";
import { Library } from "./library.mjs";
import { endingOf } from "./names.mjs";
import { droppedFiles, pickedFiles } from "./opening.mjs";
import { makeMapRows, showFindings, showLegend, showMaps, showNotes, showSliderValues } from "./panel.mjs";
import { MODEL, Renderer } from "./renderer.mjs";
import { texelsOfFile } from "./subject.mjs";
import { whyNotDarker } from "./water.mjs";

/** More pixels than this are slow on a laptop's GPU. */
const MOST_PIXELS = 2.5e6;
/** Each takes seconds to filter. */
const MOST_PANORAMAS = 4;

const library = new Library();
const statusLine = find("#status", HTMLElement);
/** @type {Renderer | undefined} */
let renderer;
/** @type {string[]} About the files that were opened last. */
let openingNotes = [];
/** Files are opened and frames are drawn in turn. */
let work = Promise.resolve();
let tasksWaiting = 0;
let frameWaits = false;

/** @returns {Subject | undefined} None for the row of spheres. */
function chosenMaterial() {
  return library.materials[valueOf("material") - Number(content.row)];
}

/** @param {Subject | undefined} chosen */
function listMaterials(chosen) {
  const names = library.materials.map(({ name }) => name);
  fillList("material", content.row ? ["Plain spheres", ...names] : names, chosen?.name);
  find("#choice", HTMLElement).hidden = names.length + Number(content.row) === 1;
}

/** Whether ripples move. */
function isRaining() {
  return valueOf("rain") > 0 && !matchMedia("(prefers-reduced-motion)").matches;
}

/** @param {string} text Empty hides the line. */
function showStatus(text) {
  statusLine.textContent = text;
  statusLine.hidden = text === "";
}

/** Shows the text before slow work starts. @param {string} text @returns {Promise<void>} */
function announce(text) {
  showStatus(text);
  return new Promise((resume) => setTimeout(resume, 30));
}

/** The canvas is busy until all tasks are done. @param {() => Promise<void>} task */
function enqueue(task) {
  canvas.setAttribute("aria-busy", "true");
  tasksWaiting++;
  work = work.then(task).finally(() => canvas.setAttribute("aria-busy", String(--tasksWaiting > 0)));
}

/** @returns {Promise<void>} */
async function drawFrame() {
  const chosen = chosenMaterial();
  if (valueOf("shape") === MODEL && !chosen?.origin.stored) chooseShape(0);
  const shown = chosen && valueOf("shape") !== MODEL ? [chosen] : library.stored;
  for (const subject of library.named) if (subject !== chosen) subject.made = undefined;
  if (chosen?.origin.named && !chosen.made) await announce(`Reading ${chosen.name}…`);
  const looks = await Promise.all(shown.map((subject) => subject.look()));
  const look = await chosen?.look();
  const porosity = valueOf("own_porosity") ? undefined : valueOf("porosity");
  const water = look && valueOf("wetness") + valueOf("flood") > 0 ? await whyNotDarker(look, porosity) : "";
  showSliderValues();
  showLegend(valueOf("view"), chosen);
  showMaps(chosen, look);
  showFindings(chosen ? looks : []);
  showNotes("#notes", [...content.notices, ...openingNotes, ...(look?.notes ?? [])]);
  showNotes("#water", water ? [water] : []);
  const { clientWidth, clientHeight } = canvas;
  const scale = Math.min(devicePixelRatio, Math.sqrt(MOST_PIXELS / (clientWidth * clientHeight + 1)));
  const controls = { ...chosenUniforms(), seconds: [isRaining() ? (performance.now() / 1000) % 1 : 0] };
  const size = { width: Math.round(clientWidth * scale), height: Math.round(clientHeight * scale) };
  renderer ??= new Renderer();
  await renderer.draw({ controls, looks, environment: library.environments[valueOf("environment")], row: !chosen }, size);
}

/** Draws at the next frame. */
function redraw() {
  if (frameWaits) return;
  frameWaits = true;
  enqueue(async () => {
    await new Promise(requestAnimationFrame);
    frameWaits = false;
    try {
      await drawFrame();
      showStatus("");
      if (isRaining()) redraw();
    } catch (error) {
      showStatus(messageOf(error));
    }
  });
}

function changed() {
  keepChoices();
  redraw();
}

/** @param {() => Promise<void>} task What it throws becomes a note. */
function openWith(task) {
  enqueue(async () => {
    openingNotes = [];
    await task().catch((error) => openingNotes.push(messageOf(error)));
    changed();
  });
}

/** @param {Subject} subject */
function showMaterial(subject) {
  if (!chosenMaterial()) switchLightOn();
  listMaterials(subject);
}

/** @param {OpenedFile[]} opened @returns {Promise<void>} */
async function openFiles(opened) {
  const panoramas = opened.filter(({ file }) => endingOf(file.name) === ".hdr");
  const chosen = chosenMaterial();
  // A new version of one of a stored material's files takes its place.
  const versions = opened.filter(({ folder, file }) => !folder && chosen?.rolesOf(file.name).length);
  for (const { file } of versions) for (const role of chosen?.rolesOf(file.name) ?? []) await replaceMap(role, file);
  const { first, notes } = library.addPictures(opened.filter((one) => !panoramas.includes(one) && !versions.includes(one)), chosen);
  if (first) showMaterial(first);
  else listMaterials(undefined);
  if (!first && notes.some((note) => note.includes("is left out"))) notes.push("To say what a picture is, drop it on its row under Maps.");
  openingNotes = opened.length === 0 ? ["No file was found there."] : notes;
  if (panoramas.length > MOST_PANORAMAS) openingNotes.push(`Only the first ${MOST_PANORAMAS} .hdr files were taken.`);
  for (const { file } of panoramas.slice(0, MOST_PANORAMAS)) {
    await announce(`Filtering the light of ${file.name}…`);
    await library.addPanorama(file).then(
      () => fillList("environment", library.environments.map(({ name }) => name), file.name),
      (error) => openingNotes.push(messageOf(error)),
    );
  }
}

/** @param {string} role @param {File | undefined} file @returns {Promise<void>} */
async function replaceMap(role, file) {
  if (file) {
    await announce(`Reading ${file.name}…`);
    await texelsOfFile(file).catch((error) => {
      throw new Error(`${file.name} cannot be read: ${messageOf(error)}.`);
    });
  }
  const subject = chosenMaterial() ?? library.addBlank();
  subject.replace(role, file);
  showMaterial(subject);
}

for (const input of [find("#pictures", HTMLInputElement), find("#folder", HTMLInputElement)]) {
  input.addEventListener("change", () => {
    const files = [...(input.files ?? [])];
    input.value = "";
    openWith(async () => openFiles(pickedFiles(files)));
  });
}
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => {
  event.preventDefault();
  if (!event.dataTransfer?.types.includes("Files")) return;
  const row = event.target instanceof Element ? event.target.closest(".map") : null;
  const role = row instanceof HTMLElement ? row.dataset.role : undefined;
  const dropped = droppedFiles(event.dataTransfer);
  openWith(async () => {
    const files = await dropped;
    await (role && files.length === 1 ? replaceMap(role, files[0].file) : openFiles(files));
  });
});
form.addEventListener("input", ({ target }) => {
  const { name, value } = /** @type {HTMLInputElement} */ (target);
  if (name.startsWith("light_")) switchLightOn();
  // Ripples and pores need water to show.
  if (name === "rain" && valueOf("flood") === 0) setValue("flood", 0.7);
  if (name === "porosity" && valueOf("wetness") + valueOf("flood") === 0) setValue("wetness", 1);
  if (name === "porosity") setValue("own_porosity", 0);
  if (name === "shape") chooseShape(Number(value));
  if (name === "shape" && Number(value) === MODEL && !chosenMaterial()?.origin.stored) listMaterials(library.stored[0]);
  if (name) changed();
});
canvas.addEventListener("webglcontextlost", (event) => event.preventDefault());
canvas.addEventListener("webglcontextrestored", () => {
  renderer = undefined;
  redraw();
});
find("#start", HTMLButtonElement).addEventListener("click", () => {
  resetChoices();
  changed();
});

find("#model", HTMLElement).hidden = content.controls.shape !== MODEL;
makeMapRows((role, file) => openWith(() => replaceMap(role, file)));
listMaterials(undefined);
fillList("environment", library.environments.map(({ name }) => name));
resetChoices();
restoreChoices();
watchGestures(changed);
new ResizeObserver(redraw).observe(canvas);
redraw();
