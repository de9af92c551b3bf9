import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { join } from "node:path";
import { after, before, describe, test } from "node:test";
import { pathToFileURL } from "node:url";

import { launch } from "./browser.js";
import { pbrbake } from "./programs.js";
import { decode, grey, writeMap } from "./viewer_page.js";
import { createWorkspace } from "./workspace.js";

const grain = (x, y) => (x * 7 + y * 13) % 11;
const slope = (a, b) => 60 * Math.cos(a / 4) * Math.sin(b / 4);
const MAPS = {
  "props/crate_albedo": (x, y) => grey(x === 96 && y === 32 ? 2 : x >= 64 ? 25 : 50 + grain(x, y)),
  "props/old/crate_albedo": (x, y) => grey(100 + grain(x, y)),
  "props/old/crate_metallic": (x) => grey(x < 64 ? 128 : 255),
  'walls/"><b>brick_albedo': (x, y) => grey(100 + grain(x, y)),
  'walls/"><b>brick_normal_gl': (x, y) => [128 - slope(x, y), 128 - slope(y, x), 243],
  "walls/plaster_albedo": (x, y) => grey(180 + grain(x, y)),
};

describe("lint's HTML report", { timeout: 120_000 }, () => {
  const folder = createWorkspace();
  let browser;

  before(async () => {
    for (const [name, paint] of Object.entries(MAPS)) writeMap(join(folder, `art/${name}.png`), paint);
    assert.throws(() => pbrbake(folder, "lint", "art", "-o", "report.html"), { status: 1 });
    browser = await launch();
  });
  after(() => browser?.close());

  async function open(options = {}) {
    const page = await browser.newPage(options);
    page.on("pageerror", (error) => assert.fail(error));
    await page.goto(pathToFileURL(join(folder, "report.html")).href);
    return page;
  }
  const places = async (page, selector) =>
    (await page.locator(selector).allTextContents()).map((text) => text.match(/art[\w/]*/)[0]);

  test("filters its table and its materials by severity, rule, folder and name", async () => {
    const page = await open();
    for (const [label, value, expected] of [
      ["Severity", "error", ["art/props/old", "art/props"]],
      ["Rule", "normal-green-flipped", ["art/walls"]],
      ["Folder", "art/props/old/", ["art/props/old"]],
      ["Search", "CRATE metallic", ["art/props/old"]],
      ["Search", '"><b>', ["art/walls"]],
    ]) {
      await (label === "Search" ? page.getByLabel(label).fill(value) : page.getByLabel(label).selectOption(value));
      assert.deepEqual(await places(page, "details:visible summary"), expected, label);
      assert.deepEqual(await places(page, "tr:visible td:first-child"), expected, label);
      if (label === "Severity") assert.equal(await page.locator(".finding:visible .warning").count(), 0);
      await page.reload();
    }
    assert.equal(await page.locator("summary b, td b").count(), 0);
  });

  test("shows where each finding is, and rings the worst texel", async () => {
    const page = await open();
    const colours = { "albedo-too-dark": "0,114,178", "metal-too-dark": "0,158,115", "metallic-not-binary": "204,121,167" };
    for (const [rule, colour] of Object.entries(colours)) {
      const source = await page.getAttribute(`[data-rule=${rule}] img`, "src");
      const { rgba } = decode(Buffer.from(source.split(",")[1], "base64"));
      const isMarked = (x) => rgba.subarray(4 * (64 * 128 + x), 4 * (64 * 128 + x) + 3).join() === colour;
      assert.deepEqual([isMarked(20), isMarked(100)], rule === "metallic-not-binary" ? [true, false] : [false, true], rule);
    }
    assert.equal(await page.locator("[data-rule=normal-green-flipped] img").count(), 1);
    const [picture, ring] = await Promise.all(["img", ".worst"].map((part) => page.locator(`[data-rule=albedo-too-dark] ${part}`).boundingBox()));
    assert.deepEqual([ring.x + ring.width / 2 - picture.x, ring.y + ring.height / 2 - picture.y], [2 * 96.5, 2 * 32.5]);
  });

  test("has every material and no filters without scripts", async () => {
    const page = await open({ javaScriptEnabled: false });
    assert.equal(await page.locator("details:visible").count(), 4);
    assert.ok(await page.isHidden("form"));
    assert.ok(await page.isVisible("[data-rule=albedo-too-dark] p"));
  });

  test("fits a phone, with the text before the pictures", async () => {
    const page = await open({ viewport: { width: 360, height: 640 }, isMobile: true });
    assert.equal(await page.$eval("html", (html) => html.scrollWidth), 360);
    const map = page.locator(".map.faulty").first();
    const text = await map.locator(".finding p").first().boundingBox();
    for (const picture of await map.locator("img").all()) assert.ok((await picture.boundingBox()).y >= text.y + text.height);
  });
});
