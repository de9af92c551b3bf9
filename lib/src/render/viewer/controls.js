// The form holds the state. Dragging and scrolling move its sliders.

const ALBEDO_RANGE = 8;
const SPECULAR_RANGE = 9;
const DEGREES_PER_PIXEL = 0.4;
/** More pixels than this are slow on a laptop's GPU. */
const MOST_PIXELS = 2.5e6;

/** @template {Element} T @param {string} selector @param {new () => T} type @returns {T} */
function find(selector, type) {
  const element = document.querySelector(selector);
  if (!(element instanceof type)) throw new Error(`The page has no ${selector}.`);
  return element;
}

const form = find("form", HTMLFormElement);
const canvas = find("canvas", HTMLCanvasElement);
const notice = find("#status", HTMLElement);
/** @type {Content} */
const content = JSON.parse(find("#content", HTMLScriptElement).text);
let pan = [0, 0];
/** @type {Renderer | undefined} */
let renderer;
let stale = false;

/** @param {string} name @returns {HTMLInputElement} Lists and sets of buttons have a `value` too. */
function control(name) {
  return /** @type {HTMLInputElement} */ (form.elements.namedItem(name));
}

/** @param {string} name @param {number} change */
function move(name, change) {
  const value = Number(control(name).value) + change;
  control(name).value = String(
    name.endsWith("yaw") ? value - 360 * Math.round(value / 360) : value,
  );
}

/** Moving a light that is off would seem to do nothing. */
function switchLightOn() {
  if (Number(control("light").value) === 0) control("light").value = "1";
}

/** Whether ripples move. */
function isRaining() {
  return Number(control("rain").value) > 0 && !matchMedia("(prefers-reduced-motion)").matches;
}

function reset() {
  for (const [name, value] of Object.entries({
    material: 0,
    environment: 0,
    zoom: 0,
    ...content.controls,
  })) {
    const input = control(name);
    if (input.type === "range") {
      input.min = String(Math.min(Number(input.min), value));
      input.max = String(Math.max(Number(input.max), value));
    }
    input.value = String(value);
  }
  pan = [0, 0];
  redraw();
}

/** @param {Uniforms} controls */
function showLegend(controls) {
  const { uniforms } = content.subjects[controls.material[0]];
  const limit = (/** @type {string} */ name) => uniforms[`ranges.${name}`][0];
  /** @type {Record<number, string[][]>} */
  const legends = {
    [ALBEDO_RANGE]: [
      [`Too dark: below ${limit("albedo_min")}`, "#0072b2"],
      [
        `Too bright: above ${limit("albedo_max")}, or ${limit("metal_albedo_max")} for a metal`,
        "#e69f00",
      ],
    ],
    [SPECULAR_RANGE]: [
      [`Too dark: below ${limit("specular_min")}, or ${limit("metal_min")} for a metal`, "#0072b2"],
      [
        `Neither non-metal nor metal: between ${limit("specular_max")} and ${limit("metal_min")}`,
        "#cc79a7",
      ],
    ],
  };
  const lines =
    legends[controls.view[0]] ??
    (content.row ? [["From smooth to rough, with metal above and non-metal below"]] : []);
  const legend = find("#legend", HTMLElement);
  legend.hidden = lines.length === 0;
  legend.replaceChildren();
  for (const [text, colour] of lines) {
    const item = legend.appendChild(document.createElement("span"));
    if (colour) item.appendChild(document.createElement("i")).style.background = colour;
    item.append(text);
  }
}

/** @returns {Promise<void>} */
async function drawOnce() {
  /** @type {Uniforms} */
  const controls = { pan, seconds: [isRaining() ? (performance.now() / 1000) % 1 : 0] };
  new FormData(form).forEach((value, name) => (controls[name] = [Number(value)]));
  for (const output of form.querySelectorAll("output")) {
    const { valueAsNumber, dataset } = /** @type {HTMLInputElement} */ (
      output.previousElementSibling
    );
    output.value = valueAsNumber.toFixed(Number(dataset.digits)) + dataset.unit;
  }
  showLegend(controls);
  find("#choice", HTMLElement).hidden =
    content.row || content.subjects.length === 1 || controls.shape[0] === MODEL;
  const { clientWidth, clientHeight } = canvas;
  const scale = Math.min(
    devicePixelRatio,
    Math.sqrt(MOST_PIXELS / (clientWidth * clientHeight + 1)),
  );
  renderer ??= new Renderer(canvas, content);
  await renderer.draw(controls, Math.round(clientWidth * scale), Math.round(clientHeight * scale));
}

/** Draws at the next frame, and again if anything changes meanwhile. The canvas is busy until then. */
function redraw() {
  stale = true;
  if (canvas.getAttribute("aria-busy") === "true") return;
  canvas.setAttribute("aria-busy", "true");
  requestAnimationFrame(async () => {
    stale = false;
    try {
      await drawOnce();
      notice.hidden = true;
    } catch (error) {
      notice.hidden = false;
      notice.textContent = error instanceof Error ? error.message : String(error);
    }
    canvas.setAttribute("aria-busy", "false");
    if (stale || (isRaining() && notice.hidden)) redraw();
  });
}

form.addEventListener("input", ({ target }) => {
  const { name, value } = /** @type {HTMLInputElement} */ (target);
  if (name.startsWith("light_")) switchLightOn();
  // Ripples need water to show on.
  if (name === "rain" && Number(control("flood").value) === 0) control("flood").value = "0.7";
  if (name === "shape") {
    [control("camera_yaw").value, control("camera_pitch").value] =
      content.cameras[Number(value)].map(String);
  }
  redraw();
});

let last = [0, 0];
canvas.addEventListener("pointerdown", (event) => {
  if (!event.isPrimary) return;
  canvas.setPointerCapture(event.pointerId);
  last = [event.clientX, event.clientY];
});
canvas.addEventListener("pointermove", (event) => {
  if (!canvas.hasPointerCapture(event.pointerId) || !event.isPrimary) return;
  const [right, down] = [event.clientX - last[0], event.clientY - last[1]];
  last = [event.clientX, event.clientY];
  const magnification = 2 ** Number(control("zoom").value);
  if (event.buttons !== 1) {
    const step = 2 / Math.min(canvas.clientWidth, canvas.clientHeight) / magnification;
    pan = [pan[0] + right * step, pan[1] - down * step];
  } else if (event.shiftKey) {
    switchLightOn();
    move("light_yaw", right * DEGREES_PER_PIXEL);
    move("light_pitch", -down * DEGREES_PER_PIXEL);
  } else {
    move("camera_yaw", (-right * DEGREES_PER_PIXEL) / magnification);
    move("camera_pitch", (down * DEGREES_PER_PIXEL) / magnification);
  }
  redraw();
});
canvas.addEventListener(
  "wheel",
  (event) => {
    event.preventDefault();
    move("zoom", Math.max(-0.25, Math.min(0.25, -event.deltaY / 400)));
    redraw();
  },
  { passive: false },
);
canvas.addEventListener("contextmenu", (event) => {
  if (!event.shiftKey) event.preventDefault();
});
canvas.addEventListener("webglcontextlost", (event) => event.preventDefault());
canvas.addEventListener("webglcontextrestored", () => {
  renderer = undefined;
  redraw();
});
find("#start", HTMLButtonElement).addEventListener("click", reset);

content.subjects.forEach(({ name }, i) => control("material").append(new Option(name, String(i))));
content.environments.forEach(({ name }, i) =>
  control("environment").append(new Option(name, String(i))),
);
find("#model", HTMLElement).hidden = content.controls.shape !== MODEL;
reset();
new ResizeObserver(redraw).observe(canvas);
