import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { basename } from "node:path";

import { chromium } from "playwright-core";

import { savePicture } from "./pictures.js";
import { findOnPath } from "./programs.js";
import { serve } from "./server.js";

const FLAGS = [
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  // Software WebGL needs no GPU and draws alike on every machine.
  "--use-angle=swiftshader",
  "--enable-unsafe-swiftshader",
];

/** Headless Chromium. */
export function launch() {
  return chromium.launch({ executablePath: findOnPath("chromium", "chromium"), args: FLAGS });
}

/**
 * Opens pages/`engine`.html in headless Chromium, with the files of the folder `bakes` in reach.
 * `render(file, subject, lights)` gives a picture of the subject from six sides, and the number of
 * draw calls that it took. `lights` are those of pbrbake's JSON. It throws if the page
 * reported an error, WebGL refused a call, or anything was asked of another host.
 */
export async function openEngine(engine, bakes) {
  const browser = await launch();
  const server = await serve(bakes);
  const close = async () => {
    await browser.close();
    server.close();
  };

  const problems = [];
  let page;
  try {
    page = await browser.newPage();
    page.on("pageerror", (error) => problems.push(error.message));
    page.on("console", (message) => {
      const text = message.text();
      if (message.type() === "error" || /INVALID_/.test(text)) problems.push(text);
    });
    await page.route(
      (url) => url.origin !== server.origin,
      (route) => {
        problems.push(`request outside localhost: ${route.request().url()}`);
        return route.abort();
      },
    );
    await page.goto(`${server.origin}/pages/${engine}.html`);
  } catch (error) {
    await close();
    throw error;
  }

  async function render(file, subject, lights = []) {
    const { width, height, base64, draws } = await page
      .evaluate((words) => globalThis.render(...words), [`/bakes/${file}`, subject, lights])
      .catch((error) => {
        problems.push(error.message);
        return {};
      });
    assert.deepEqual(problems.splice(0), [], `${engine} could not draw ${file}`);
    const picture = { width, height, rgba: Buffer.from(base64, "base64"), draws };
    savePicture(`${engine}-${subject}-${basename(file)}-${lights.length}.png`, picture);
    return picture;
  }
  return { render, close };
}
