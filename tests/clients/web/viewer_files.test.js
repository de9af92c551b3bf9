import assert from "node:assert/strict";
import { copyFileSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { before, describe, test } from "node:test";

import { sunnyRadiance, writePanorama } from "./panorama.js";
import { assertAlike, assertUnlike } from "./pictures.js";
import { lintReport, oiiotool, pbrbake } from "./programs.js";
import { decode, grey, SIDE, useViewer, writeMap, writeMaterials } from "./viewer_page.js";
import { createWorkspace, PANORAMA } from "./workspace.js";

const SETTINGS = `
[thresholds]
albedo_min = 45
metal_min = 170
[severities]
specular-too-low = "warning"
[patterns]
"tex-*-farbe" = "albedo"
`;
const noise = (x, y) => (x * 7 + y * 13) % 11;
const inDisc = (x, y, radius) => Math.hypot(x - 64, y - 64) < radius;
/** Each material has one way to be right or wrong. */
const JUDGED_MAPS = {
  "tex-own-farbe": (x, y) => grey(x < 30 ? 40 : 100 + noise(x, y)),
  speck_albedo: (x, y) => grey(x < 2 ? 250 : 100 + noise(x, y)),
  atlas_albedo: (x, y) => (inDisc(x, y, 50) ? [120, 90 + noise(x, y), x < 30 ? 250 : 60] : grey(0)),
  cutout_albedo: (x, y) => (inDisc(x, y, 40) ? grey(inDisc(x, y, 12) ? 20 : 90) : [0, 0, 0, 0]),
  stain_albedo: (x) => [0, 0, 0, 2 * x],
  slope_albedo: (x, y) => grey(150 + noise(x, y)),
  slope_metallic: (x) => grey(Math.min(Math.max(8 * (x - 50), 0), 255)),
  plateau_basecolor: (x, y) => grey(x < 20 ? 30 : 200 + noise(x, y)),
  plateau_orm: (x, y) => [255, 2 * y, x < 90 ? 128 : 255],
  T_Crate_D: (x, y) => [20 + x, 20 + noise(x, y), 20],
  T_Crate_M: (x, y) => [y < 64 ? 255 : 0, 200, 0, 100 + x],
  level_diffuse: (x, y) => [x, 30, 20 + noise(x, y)],
  level_spec: (x) => grey(2 * x),
  coin_albedo: (x, y) => grey(y < 20 ? 90 : 10),
  coin_specular: (x) => grey([10, 56, 130, 230][x >> 5]),
  coin_gloss: (x) => grey(2 * x),
  marble_red: (x, y) => [40, 10 + noise(x, y), 10],
  marble_normal: (x, y) => [128 + noise(x, y), 128, 255],
};

describe("the viewer page with an artist's files", { timeout: 900_000 }, () => {
  const folder = createWorkspace();
  const viewer = useViewer(folder);
  const inArt = (start) => readdirSync(join(folder, "art")).filter((name) => name.startsWith(start)).map((name) => `art/${name}`);
  const notes = () => viewer.page.textContent("#notes");
  const choose = async (name, label) => {
    await viewer.page.selectOption(`[name=${name}]`, { label });
    await viewer.settle();
  };
  const findings = () =>
    viewer.page.$$eval(".finding", (all) =>
      all.map((one) => `${one.dataset.severity} ${one.dataset.rule} ${one.dataset.file} ${one.querySelector("p").textContent}`),
    );

  function drawn(...words) {
    pbrbake(folder, "preview", ...words, "--size", String(SIDE), "-o", "cpu.png");
    return decode(readFileSync(join(folder, "cpu.png")));
  }

  before(() => writeMaterials(join(folder, "art")));

  test("is small enough to mail, and shows what is dropped or picked as the program does", async (t) => {
    await viewer.open([]);
    assert.ok(statSync(join(folder, "page.html")).size < 2e6);
    await viewer.drop(inArt("a_"));
    assertAlike(t, await viewer.seen(), drawn("art/a_albedo.png"), 0.5);
    await viewer.page.setInputFiles("#pictures", inArt("b_").map((name) => join(folder, name)));
    assertAlike(t, await viewer.seen(), drawn("art/b_diffuse.png"), 0.5);
    for (const [label, file] of [["a", "a_albedo.png"], ["b", "b_diffuse.png"]]) {
      await choose("material", label);
      for (const view of ["Albedo range", "Specular range", "Tangent normals"]) {
        await viewer.page.getByLabel(view).check();
        assertAlike(t, await viewer.seen(), drawn(`art/${file}`, "--view", view.toLowerCase().replace(" ", "-")), 0.5);
      }
    }
  });

  test("finds in a folder the materials and the faults that lint does, by the studio's settings", async () => {
    writeFileSync(join(folder, "studio.toml"), SETTINGS);
    for (const [name, paint] of Object.entries(JUDGED_MAPS)) writeMap(join(folder, `judged/inner/${name}.png`), paint);
    writeMap(join(folder, "judged/sizes_albedo.png"), (x) => grey(x < 40 ? 30 : 140), 96, 50);
    writeMap(join(folder, "judged/sizes_metal.png"), (x, y) => grey(inDisc(x, y, 60) ? 255 : 0), 256);
    const report = lintReport(folder, "judged", "--settings", "studio.toml");
    const previewed = /^(albedo-too-(dark|bright)|metal-|metallic-not-binary|specular-(too|between))/;
    // The page does not say how to change the settings.
    const comparable = (text) => text.replace(/\. To settle.*|\.$/, "");
    const expected = report.findings
      .filter(({ rule }) => previewed.test(rule))
      .map(({ severity, rule, file, message }) => comparable(`${severity} ${rule} ${basename(file)} ${message}`));
    assert.equal(new Set(expected.map((text) => text.split(" ")[1])).size, 7);

    const openers = {
      dropping: () => viewer.drop(["judged"]),
      picking: () => viewer.page.setInputFiles("#folder", join(folder, "judged")),
    };
    for (const [how, openFolder] of Object.entries(openers)) {
      await viewer.open(["--settings", "studio.toml"]);
      await openFolder();
      await viewer.page.waitForSelector("#choice");
      const names = (await viewer.page.locator("[name=material] option").allTextContents()).slice(1);
      assert.deepEqual(names, report.materials.map(({ name }) => name), how);
      const found = [];
      for (const name of names) {
        await choose("material", name);
        found.push(...(await findings()).map(comparable));
      }
      assert.deepEqual(found.sort(), expected.sort(), how);
    }
  });

  test("reads TGA and JPEG as the program does", async (t) => {
    writeMap(join(folder, "kinds/source.png"), (x, y) => [2 * x, 40 + y, 200, y < 30 ? 90 : 255], 100, 60);
    const kinds = {
      "packed_albedo.tga": ["--compression", "rle"],
      "plain_albedo.tga": ["--ch", "R,G,B", "--compression", "none"],
      "grey_albedo.tga": ["--ch", "R"],
      "photo_albedo.jpg": ["--ch", "R,G,B"],
      "turned_albedo.jpg": ["--ch", "R,G,B", "--orientation", "6"],
    };
    await viewer.open([]);
    for (const [name, words] of Object.entries(kinds)) {
      oiiotool(folder, "--no-autopremult", "kinds/source.png", ...words, "-o", `kinds/${name}`);
      await viewer.drop([`kinds/${name}`]);
      assertAlike(t, await viewer.seen(), drawn(`kinds/${name}`), 0.5);
    }
  });

  test("replaces one map of a stored material, judges it anew, and undoes that", async (t) => {
    await viewer.open(["art/a_albedo.png"]);
    const [start, before] = [await viewer.seen(), await findings()];
    writeMap(join(folder, "new/try.png"), (x, y) => [200, 190 + noise(x, y), 120]);
    writeMap(join(folder, "new/other_orm.png"), (x) => [0, 20 + x, 0]);
    await viewer.page.click("#maps summary");
    await viewer.drop(["new/try.png"], "[data-role=albedo]");
    await viewer.page.getByLabel("Replace the roughness map").setInputFiles(join(folder, "new/other_orm.png"));
    const maps = ["--map", "albedo=new/try.png", "--map", "roughness=new/other_orm.png:g"];
    assertAlike(t, await viewer.seen(), drawn("art/a_normal.png", ...maps), 0.5);
    assert.equal(before.length, 2);
    assert.deepEqual(await findings(), []);
    for (const role of ["albedo", "roughness"]) await viewer.page.getByLabel(`Undo the new ${role} map`).click();
    assertAlike(t, await viewer.seen(), start, 0);
    assert.deepEqual(await findings(), before);
  });

  test("takes a file or a folder that is dropped again for a new version", async () => {
    const paint = (value) => (x, y) => grey(value + noise(x, y));
    for (const [name, value] of Object.entries({ "1/pot/pot_albedo": 90, "1/pot/pot_metallic": 240, "2/pot/pot_albedo": 120 }))
      writeMap(join(folder, `versions/${name}.png`), paint(value));
    const worst = async () => (await findings()).map((text) => text.match(/(metal-too-dark).*worst is (\d+)/).slice(1).join(" "));
    for (const stored of [true, false]) {
      await viewer.open(stored ? ["versions/1"] : []);
      if (!stored) await viewer.drop(["versions/1/pot"]);
      assert.deepEqual(await worst(), ["metal-too-dark 90"]);
      await viewer.drop(["versions/2/pot/pot_albedo.png"]);
      assert.deepEqual(await worst(), ["metal-too-dark 120"]);
    }
    await viewer.drop(["versions/2/pot"]);
    assert.equal(await viewer.page.textContent("[data-role=metallic] span"), "none");
  });

  test("shows faults that averaging would hide, in stored and in dropped maps", async () => {
    writeMap(join(folder, "fine/fine_albedo.png"), (x, y) => grey((x + y) % 2 ? 10 : 140), 1024);
    const isBlue = ({ rgba }) => rgba.slice(4 * (SIDE * SIDE + SIDE) / 2).slice(0, 3).join() === "0,114,178";
    await viewer.open(["fine", "--texture-size", "64", "--view", "albedo-range"]);
    assert.ok(isBlue(await viewer.seen()));
    await viewer.open(["--view", "albedo-range"]);
    await viewer.drop(["fine/fine_albedo.png"]);
    assert.ok(isBlue(await viewer.seen()));
  });

  test("filters a dropped panorama as the program does", async (t) => {
    writePanorama(join(folder, "sunny.hdr"), sunnyRadiance);
    for (const [lobe, angle] of [["blinn", "230,10"], ["ggx", "20,-20"]]) {
      // The sun is in front of the object, and then behind it.
      const words = ["art/a_albedo.png", "--light", "0", "--lobe", lobe, "--camera-angle", angle];
      await viewer.open(words);
      const before = await viewer.seen();
      await viewer.drop(["sunny.hdr"]);
      assertAlike(t, await viewer.seen(), drawn(...words, "--env", "sunny.hdr"), 1);
      assertUnlike(t, await viewer.seen(), before, 1);
    }
  });

  test("says what it cannot take, and keeps what it shows", async (t) => {
    await viewer.open(["art/a_albedo.png"]);
    const start = await viewer.seen();
    mkdirSync(join(folder, "bad"));
    copyFileSync(join(folder, "art/a_albedo.png"), join(folder, "bad/<i>photo.png"));
    writeFileSync(join(folder, "bad/short.hdr"), readFileSync(join(folder, PANORAMA)).subarray(0, 5000));
    writeFileSync(join(folder, "bad/notes.txt"), "text");
    for (const [name, message] of Object.entries({
      "<i>photo.png": /<i>photo.png is left out: its name does not say what map it is/,
      "short.hdr": /short.hdr cannot be the light: it is .*cut off/,
      "notes.txt": /None of that is a picture/,
    })) {
      await viewer.drop([`bad/${name}`]);
      assert.match(await notes(), message);
      assertAlike(t, await viewer.seen(), start, 0);
    }
    // It may be a metal, for which this albedo is not too bright.
    writeFileSync(join(folder, "bad/pan_metallic.png"), "no picture");
    writeMap(join(folder, "bad/pan_albedo.png"), () => grey(250));
    await viewer.drop(["bad/pan_metallic.png", "bad/pan_albedo.png"]);
    assert.match(await notes(), /pan_metallic.png cannot be read/);
    assert.deepEqual(await findings(), []);
  });

  test("says why water does not darken a material, and the porosity then does", async (t) => {
    for (const [name, value] of Object.entries({ tile_albedo: 150, tile_roughness: 60, steel_albedo: 200, steel_metallic: 255 }))
      writeMap(join(folder, `wet/${name}.png`), () => grey(value));
    await viewer.open(["wet", "--wetness", "1", "--view", "albedo"]);
    assert.match(await viewer.page.textContent("#water"), /steel, because it is metal/);
    await choose("material", "tile");
    assert.match(await viewer.page.textContent("#water"), /tile, because it is too smooth/);
    await viewer.page.getByLabel("Porosity").press("End");
    writeMap(join(folder, "white.png"), () => grey(255));
    const soaked = drawn("wet/tile_albedo.png", "--map", "porosity=white.png", "--wetness", "1", "--view", "albedo");
    assertAlike(t, await viewer.seen(), soaked, 0.5);
    assert.equal(await viewer.page.textContent("#water"), "");
  });
});
