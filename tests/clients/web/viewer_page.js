import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { after, afterEach, before } from "node:test";
import { pathToFileURL } from "node:url";

import { PNG } from "pngjs";

import { launch } from "./browser.js";
import { encodePng } from "./png.js";
import { pbrbake } from "./programs.js";

export const SIDE = 200;
export const grey = (value) => [value, value, value];

export function decode(bytes) {
  const { width, height, data } = PNG.sync.read(bytes);
  return { width, height, rgba: data };
}

/** `paint(x, y)` gives RGB or RGBA. */
export function writeMap(file, paint, width = 128, height = width) {
  const rgba = new Uint8Array(4 * width * height).fill(255);
  for (let at = 0; at < width * height; at++) rgba.set(paint(at % width, Math.floor(at / width)), 4 * at);
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, encodePng({ width, height, rgba }));
}

/** Two materials with every kind of map, one in each workflow. Parts of each are out of range. */
export function writeMaterials(folder) {
  const wave = (at) => Math.sin((at * Math.PI) / 16);
  const metal = (x, y) => x >= 64 && y >= 64;
  const maps = {
    a_albedo: (x, y) => (x < 16 ? grey(15) : [2 * x, 60 + y, 90 + 40 * wave(x)]),
    a_metallic: (x, y) => grey(metal(x, y) || (x > 32 && x < 48) ? 255 : 0),
    a_roughness: (x, y) => grey(250 - 1.6 * y),
    a_normal: (x, y) => [128 + 40 * wave(x), 128 + 40 * wave(y + 5), 245],
    a_height: (x) => grey(128 + 120 * wave(x / 2)),
    a_ao: (x, y) => grey(200 + 50 * wave(y)),
    a_emissive: (x, y) => [0, x > 100 && y < 40 ? 200 : 0, 0],
    b_diffuse: (x, y) => (metal(x, y) ? grey(0) : [60, 90 + x, 200 - y]),
    b_specular: (x, y) => (metal(x, y) ? [250, 220, 150] : grey(20 + x)),
    b_gloss: (x) => grey(2 * x),
    b_normal_dx: (x, y) => [128, 128 + 60 * wave(y), 240],
    b_opacity: (x, y) => grey(y > 40 && y < 56 ? 60 : 255),
  };
  for (const [name, paint] of Object.entries(maps)) writeMap(join(folder, `${name}.png`), paint);
}

/**
 * Gives the enclosing suite a tab in Chromium. A test fails if the page logs anything or makes a
 * request. `options` are those of Playwright's `newPage`.
 */
export function useViewer(folder, options = {}) {
  const problems = [];
  const address = pathToFileURL(join(folder, "page.html")).href;
  let browser;
  const viewer = {
    page: undefined,

    /** With a `width`, the picture has that size. A first frame that fills the window takes seconds. */
    async open(words, width = SIDE, height = SIDE) {
      pbrbake(folder, "preview", ...words, "-o", "page.html");
      await viewer.page.addInitScript(
        (rules) => {
          const sheet = new globalThis.CSSStyleSheet();
          sheet.replaceSync(rules);
          globalThis.document.adoptedStyleSheets = [sheet];
        },
        width ? `main { flex: none; width: ${width}px; height: ${height}px }` : "",
      );
      await viewer.page.goto(address);
      await viewer.settle();
    },

    async settle() {
      await viewer.page.waitForSelector("canvas[aria-busy=false]", { timeout: 120_000 });
      assert.ok(await viewer.page.isHidden("#status"), await viewer.page.textContent("#status"));
    },

    async seen() {
      await viewer.settle();
      const url = await viewer.page.$eval("canvas", (canvas) => canvas.toDataURL());
      return decode(Buffer.from(url.split(",")[1], "base64"));
    },

    /** Drops files and folders on an element, as the system's file manager does. */
    async drop(names, selector = "canvas") {
      const target = viewer.page.locator(selector);
      await target.scrollIntoViewIfNeeded();
      const { x, y, width, height } = await target.boundingBox();
      const data = { items: [], files: names.map((name) => join(folder, name)), dragOperationsMask: 1 };
      const session = await viewer.page.context().newCDPSession(viewer.page);
      await viewer.page.$eval("canvas", (canvas) => canvas.removeAttribute("aria-busy"));
      for (const type of ["dragEnter", "dragOver", "drop"])
        await session.send("Input.dispatchDragEvent", { type, x: x + width / 2, y: y + height / 2, data });
      await viewer.settle();
    },
  };
  before(async () => {
    browser = await launch();
    const page = await browser.newPage({ viewport: { width: 1000, height: 900 }, reducedMotion: "reduce", ...options });
    page.on("pageerror", (error) => problems.push(error.message));
    page.on("console", (message) => {
      // Taking the picture is what stalls.
      if (!/GPU stall/.test(message.text())) problems.push(message.text());
    });
    page.on("request", (request) => {
      if (request.url() !== address) problems.push(`request for ${request.url()}`);
    });
    viewer.page = page;
  });
  afterEach(() => assert.deepEqual(problems.splice(0), []));
  after(() => browser?.close());
  return viewer;
}
