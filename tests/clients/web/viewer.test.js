import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, afterEach, before, describe, test } from "node:test";
import { pathToFileURL } from "node:url";

import { PNG } from "pngjs";

import { launch } from "./browser.js";
import { ballGltf } from "./pages/ball_gltf.js";
import { sunnyRadiance, writePanorama } from "./panorama.js";
import { savePicture, worstViewDifference } from "./pictures.js";
import { encodePng } from "./png.js";
import { pbrbake } from "./programs.js";
import { createWorkspace, PANORAMA } from "./workspace.js";

const SIDE = 200;
const PANEL = 300;
// Mean differences in 8-bit steps: the most between the page and the CPU, and the least that a
// control must make.
const ALIKE = 0.5;
const CHANGED = 0.25;
const VIEWS = [
  "lit",
  "albedo",
  "specular",
  "smoothness",
  "tangent-normals",
  "world-normals",
  "lighting",
  "reflection",
  "albedo-range",
  "specular-range",
];

function decode(bytes) {
  const { width, height, data } = PNG.sync.read(bytes);
  return { width, height, rgba: data };
}

/** Two materials with every kind of map, one in each workflow. Parts of each are out of range. */
function writeMaterials(folder) {
  const wave = (at) => Math.sin((at * Math.PI) / 16);
  const grey = (value) => [value, value, value];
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
  for (const [name, paint] of Object.entries(maps)) {
    const texels = Array.from({ length: 128 * 128 }, (_, i) => [...paint(i % 128, i >> 7), 255]);
    const rgba = Uint8Array.from(texels.flat());
    writeFileSync(join(folder, `${name}.png`), encodePng({ width: 128, height: 128, rgba }));
  }
}

/** Three balls: one plain, one with maps and mirrored, and a translucent one in front of them. */
function modelGltf() {
  const gltf = JSON.parse(Buffer.from(ballGltf({ metallic: 1, roughness: 0.3 })));
  // The positions serve as UVs too.
  gltf.bufferViews[0].byteStride = 12;
  gltf.accessors.push({ ...gltf.accessors[0], type: "VEC2", min: undefined, max: undefined });
  gltf.images = ["a_albedo.png", "a_normal.png", "a_ao.png"].map((uri) => ({ uri }));
  gltf.textures = [0, 1, 2].map((source) => ({ source }));
  const extensions = { KHR_texture_transform: { scale: [0.5, 2] } };
  gltf.materials.push(
    {
      pbrMetallicRoughness: { baseColorTexture: { index: 0 }, metallicFactor: 0 },
      normalTexture: { index: 1 },
      occlusionTexture: { index: 2, extensions },
    },
    { pbrMetallicRoughness: { baseColorFactor: [0.1, 0.8, 0.1, 0.5] }, alphaMode: "BLEND" },
  );
  const attributes = { POSITION: 0, NORMAL: 0, TEXCOORD_0: 2 };
  gltf.meshes = [0, 1, 2].map((material) => ({ primitives: [{ attributes, indices: 1, material }] }));
  gltf.nodes = [
    { mesh: 0, translation: [-1, 0.5, 0] },
    { mesh: 1, translation: [0.6, -0.3, 0], scale: [-1.3, 1.5, 1] },
    { mesh: 2, translation: [0, 0, 1.5], scale: [0.5, 0.5, 0.5] },
  ];
  gltf.scenes[0].nodes = [0, 1, 2];
  return JSON.stringify(gltf);
}

describe("the viewer page", { timeout: 600_000 }, () => {
  const folder = createWorkspace();
  const problems = [];
  let browser;
  let page;
  let address;

  before(async () => {
    writeMaterials(folder);
    browser = await launch();
    page = await browser.newPage({
      viewport: { width: 1000, height: 900 },
      reducedMotion: "reduce",
    });
    page.on("pageerror", (error) => problems.push(error.message));
    page.on("console", (message) => {
      // Taking the picture is what stalls.
      if (!/GPU stall/.test(message.text())) problems.push(message.text());
    });
    page.on("request", (request) => {
      if (request.url() !== address) problems.push(`request for ${request.url()}`);
    });
  });
  afterEach(() => assert.deepEqual(problems.splice(0), []));
  after(() => browser?.close());

  async function open(words, width = SIDE, height = SIDE) {
    pbrbake(folder, "preview", ...words, "-o", "page.html");
    address = pathToFileURL(join(folder, "page.html")).href;
    // A first frame that fills the window would take seconds.
    await page.addInitScript((rules) => {
      const sheet = new globalThis.CSSStyleSheet();
      sheet.replaceSync(rules);
      globalThis.document.adoptedStyleSheets = [sheet];
    }, `main { flex: none; width: ${width}px; height: ${height}px } form { width: ${PANEL}px }`);
    await page.goto(address);
    await page.waitForFunction(
      (wanted) => globalThis.document.querySelector("canvas").width === wanted,
      width,
    );
  }

  async function seen() {
    await page.waitForSelector("canvas[aria-busy=false]");
    assert.ok(await page.isHidden("#status"), await page.textContent("#status"));
    const url = await page.$eval("canvas", (canvas) => canvas.toDataURL());
    return decode(Buffer.from(url.split(",")[1], "base64"));
  }

  function drawn(words) {
    pbrbake(folder, "preview", ...words, "--size", String(SIDE), "-o", "cpu.png");
    return decode(readFileSync(join(folder, "cpu.png")));
  }

  async function assertAsOnCpu(t, words, limit = ALIKE) {
    const cpu = drawn(words);
    const gpu = await seen();
    savePicture(`viewer ${words.join(" ").replace("/", " ")}.png`, gpu);
    const difference = worstViewDifference(gpu, cpu);
    t.diagnostic(`${words.join(" ")}: ${difference.toFixed(2)} steps`);
    assert.ok(difference < limit, `${words.join(" ")} differs by ${difference} steps`);
  }

  for (const material of ["a_albedo.png", "b_diffuse.png"]) {
    test(`shows ${material} as the CPU does, in every view and on every shape`, async (t) => {
      const words = [material, "--env", PANORAMA];
      await open(words);
      for (const [index, view] of [...VIEWS.entries()].reverse()) {
        await page.check(`[name=view][value="${index}"]`);
        await assertAsOnCpu(t, [...words, "--view", view]);
      }
      for (const shape of ["Cube", "Plane"]) {
        await page.getByLabel(shape, { exact: true }).check();
        await assertAsOnCpu(t, [...words, "--shape", shape.toLowerCase()]);
      }
      assert.ok(
        worstViewDifference(
          await seen(),
          drawn([...words, "--shape", "plane", "--exposure", "0.2"]),
        ) >
          2 * ALIKE,
      );
    });
  }

  test("shows a model on its own mesh as the CPU does, and its materials on spheres", async (t) => {
    // Beside the other tests' maps, the model would describe them.
    mkdirSync(join(folder, "model"));
    writeMaterials(join(folder, "model"));
    writeFileSync(join(folder, "model/model.gltf"), modelGltf());
    const words = ["model/model.gltf", "--env", PANORAMA];
    await open(words);
    // The two place their samples differently, which shows along edges.
    for (const view of ["albedo-range", "world-normals", "lit"]) {
      await page.check(`[name=view][value="${VIEWS.indexOf(view)}"]`);
      await assertAsOnCpu(t, [...words, "--view", view], 2 * ALIKE);
    }
    await page.getByLabel("Cube", { exact: true }).check();
    await page.selectOption("[name=material]", "1");
    assert.ok(worstViewDifference(await seen(), drawn(words)) > 10);
  });

  test("has the lights that were taken out of its environment", async (t) => {
    writePanorama(join(folder, "sunny.hdr"), sunnyRadiance);
    pbrbake(folder, "convert", "sunny.hdr", "-o", "lit.exr", "--extract-lights", "1");
    const words = ["a_albedo.png", "--env", "lit.exr", "--light", "0", "--camera-angle", "230,10"];
    await open(words);
    await assertAsOnCpu(t, words);
  });

  test("starts with the command's options", async (t) => {
    const words =
      "a_albedo.png --env dusk --lobe blinn --camera-angle 200,-20 --exposure 1 --tiles 2 --light 3 --light-angle 170,10 --light-size 0.6 --wetness 0.7 --flood 0.5".split(
        " ",
      );
    await open(words);
    await assertAsOnCpu(t, words);
  });

  test("has the CPU's ripples, which move unless the reader prefers stillness", async (t) => {
    const words = "a_albedo.png --shape plane --view world-normals --flood 1 --rain 1".split(" ");
    await open(words);
    await assertAsOnCpu(t, words);
    const still = await seen();
    const calm = worstViewDifference(still, drawn(words.slice(0, -2)));
    assert.ok(calm > 3 * worstViewDifference(still, drawn(words)), `${calm} steps from calm water`);
    await page.emulateMedia({ reducedMotion: "no-preference" });
    await open(words);
    const picture = () => page.$eval("canvas", (canvas) => canvas.toDataURL());
    const pictures = new Set();
    for (let i = 0; i < 100 && pictures.size < 3; i++) {
      pictures.add(await picture());
      await page.waitForTimeout(100);
    }
    await page.emulateMedia({ reducedMotion: "reduce" });
    assert.equal(pictures.size, 3);
  });

  test("reads a baked cube by its own ramp and edges", async (t) => {
    for (const flags of [
      "--lobe ggx --ramp filament",
      "--lobe ggx --ramp unity",
      "--lobe ggx --ramp babylon",
      "--power 500 --drop 0.3",
      "--gloss-scale 8 --edge stretch",
    ]) {
      pbrbake(
        folder,
        "prefilter",
        PANORAMA,
        "--size",
        "64",
        "--levels",
        "5",
        "-o",
        "baked.dds",
        ...flags.split(" "),
      );
      const words = ["a_albedo.png", "--env", "baked.dds"];
      await open(words);
      await assertAsOnCpu(t, words);
    }
  });

  test("shows a row of spheres when there is no material", async (t) => {
    await open([], 6 * SIDE, 2 * SIDE);
    const [gpu, cpu] = [await seen(), drawn([])];
    // The picture has captions below its upper row.
    const upper = ({ width, rgba }) => ({ width, height: SIDE, rgba });
    const difference = worstViewDifference(upper(gpu), upper(cpu));
    t.diagnostic(`${difference.toFixed(2)} steps`);
    // The page holds the spheres' colours in 8 bits.
    assert.ok(difference < 2 * ALIKE);
  });

  test("changes with each control, and Reset undoes it", async () => {
    await open(["a_albedo.png", "b_diffuse.png"]);
    const start = await seen();
    const drag = async (options, key) => {
      await page.mouse.move(SIDE / 2, SIDE / 2);
      if (key) await page.keyboard.down(key);
      await page.mouse.down(options);
      await page.mouse.move(SIDE / 2 - 80, SIDE / 2 + 30);
      await page.mouse.up(options);
      if (key) await page.keyboard.up(key);
    };
    const actions = {
      orbit: () => drag({}),
      pan: () => drag({ button: "right" }),
      "move the light": () => drag({}, "Shift"),
      scroll: async () => {
        await page.mouse.move(SIDE / 2, SIDE / 2);
        await page.mouse.wheel(0, -200);
        await page.waitForFunction(() => globalThis.document.forms[0].zoom.value !== "0");
      },
    };
    for (const input of await page.locator("input[type=range]").all())
      actions[await input.getAttribute("name")] = () => input.press("End");
    for (const input of await page.locator("label:visible > input[type=radio]:not(:checked)").elementHandles()) {
      actions[await input.evaluate((one) => one.parentElement.textContent)] = () => input.check();
    }
    for (const list of await page.locator("select").all()) {
      for (const label of (await list.locator("option").allTextContents()).slice(1))
        actions[label] = () => list.selectOption({ label });
    }
    assert.equal(Object.keys(actions).length, 4 + 12 + 11 + 3);

    const pictures = [["the start", start]];
    for (const [name, act] of Object.entries(actions)) {
      await act();
      const picture = await seen();
      for (const [other, before] of pictures)
        assert.ok(worstViewDifference(picture, before) > CHANGED, `${name} looks like ${other}`);
      pictures.push([name, picture]);
      await page.getByRole("button", { name: "Reset" }).click();
      assert.equal(worstViewDifference(await seen(), start), 0, `Reset does not undo ${name}`);
    }
  });
});
