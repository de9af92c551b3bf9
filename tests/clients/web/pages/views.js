export const VIEW_SIZE = 160;
export const FIELD_DEGREES = 30;

// Keeps the panorama's brightest value, 3, below white.
export const EXPOSURE = 0.3;

export const BALLS = {
  mirror: { metallic: 1, roughness: 0 },
  satin: { metallic: 1, roughness: 0.25 },
  rough: { metallic: 1, roughness: 0.5 },
  diffuse: { metallic: 0, roughness: 1 },
  velvet: { metallic: 0, roughness: 1, sheen: 0.5 },
  felt: { metallic: 0, roughness: 1, sheen: 0.9 },
};

// From this distance a ball of radius 1 just fits the field.
const DISTANCE = 4;
const VIEWS = [
  { eye: [DISTANCE, 0, 0], up: [0, 1, 0] },
  { eye: [-DISTANCE, 0, 0], up: [0, 1, 0] },
  { eye: [0, DISTANCE, 0], up: [0, 0, -1] },
  { eye: [0, -DISTANCE, 0], up: [0, 0, 1] },
  { eye: [0, 0, DISTANCE], up: [0, 1, 0] },
  { eye: [0, 0, -DISTANCE], up: [0, 1, 0] },
];

let draws = 0;
for (const name of ["drawArrays", "drawElements"]) {
  const draw = WebGL2RenderingContext.prototype[name];
  WebGL2RenderingContext.prototype[name] = function (...values) {
    draws++;
    return draw.apply(this, values);
  };
}

export async function download(url) {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`${url} gave status ${response.status}`);
  return new Uint8Array(await response.arrayBuffer());
}

/** Remembers what `load` gives for each URL. */
export function cached(load) {
  const known = new Map();
  return (url) => known.get(url) ?? known.set(url, load(url)).get(url);
}

export function createCanvas(views = 1) {
  const size = { width: views * VIEW_SIZE, height: VIEW_SIZE };
  return Object.assign(document.createElement("canvas"), size);
}

/** All of a 2D context as RGBA. Playwright passes one string far faster than an array of numbers. */
export function pixelsOf(context) {
  const { width, height, data } = context.getImageData(0, 0, context.canvas.width, context.canvas.height);
  return { width, height, base64: btoa(Array.from(data, (byte) => String.fromCharCode(byte)).join("")) };
}

/** Has `draw` fill `canvas` from each of six sides, and returns the views as one row of RGBA. */
export async function captureViews(canvas, draw) {
  const row = createCanvas(VIEWS.length).getContext("2d", { willReadFrequently: true });
  for (const [index, view] of VIEWS.entries()) {
    await draw(view);
    row.drawImage(canvas, index * VIEW_SIZE, 0);
  }
  const result = { ...pixelsOf(row), draws };
  draws = 0;
  return result;
}
