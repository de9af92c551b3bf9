import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { before, describe, test } from "node:test";

import { ballGltf } from "./pages/ball_gltf.js";
import { sunnyRadiance, writePanorama } from "./panorama.js";
import { savePicture, worstViewDifference } from "./pictures.js";
import { pbrbake } from "./programs.js";
import { decode, SIDE, useViewer, writeMaterials } from "./viewer_page.js";
import { createWorkspace, PANORAMA } from "./workspace.js";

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

/** Balls: two instances of a plain one, one with maps and mirrored, and a translucent one in front of them. */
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
    { mesh: 0, translation: [-1, -1.2, 0], scale: [0.9, 0.4, 0.5], rotation: [0, 0, 0.6, 0.8] },
  ];
  gltf.scenes[0].nodes = [0, 1, 2, 3];
  return JSON.stringify(gltf);
}

describe("the viewer page", { timeout: 600_000 }, () => {
  const folder = createWorkspace();
  const viewer = useViewer(folder);
  const { seen } = viewer;
  let page;
  before(() => writeMaterials(folder));

  async function open(...words) {
    await viewer.open(...words);
    page = viewer.page;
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
    await page.reload();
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
      "arrow key": () => page.press("canvas", "ArrowUp"),
      "minus key": () => page.press("canvas", "-"),
      "shifted arrow key": () => page.press("canvas", "Shift+ArrowLeft"),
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
    assert.equal(Object.keys(actions).length, 7 + 13 + 11 + 3);

    const pictures = [["the start", start]];
    for (const [name, act] of Object.entries(actions)) {
      await act();
      const picture = await seen();
      for (const [other, before] of pictures)
        assert.ok(worstViewDifference(picture, before) > CHANGED, `${name} looks like ${other}`);
      pictures.push([name, picture]);
      await page.getByRole("button", { name: "Reset" }).click();
      await page.selectOption("[name=material]", "0");
      assert.equal(worstViewDifference(await seen(), start), 0, `Reset does not undo ${name}`);
    }
  });

  test("names each slider differently, and keeps the choices over a reload", async () => {
    await open(["a_albedo.png", "b_diffuse.png"]);
    const names = [...(await page.locator("form").ariaSnapshot()).matchAll(/slider "(.*?)"/g)].map(([, name]) => name);
    assert.equal(new Set(names).size, 13);
    const start = await seen();
    await page.selectOption("[name=material]", { label: "b" });
    await page.selectOption("[name=environment]", { label: "dusk" });
    await page.getByLabel("Cube", { exact: true }).check();
    await page.getByLabel("Porosity").press("End");
    await page.press("canvas", "ArrowLeft");
    const chosen = await seen();
    await page.waitForURL(/pan_x/);
    await page.reload();
    assert.ok(worstViewDifference(chosen, start) > 10);
    assert.ok(worstViewDifference(await seen(), chosen) < CHANGED);
  });

  test("says that a mesh is missing", async () => {
    const gltf = JSON.parse(Buffer.from(ballGltf({ metallic: 1, roughness: 0.3 })));
    gltf.buffers[0].uri = "gone.bin";
    mkdirSync(join(folder, "lost"));
    writeFileSync(join(folder, "lost/<b>.gltf"), JSON.stringify(gltf));
    await open(["lost/<b>.gltf"]);
    assert.match(await page.textContent("#notes"), /The mesh of <b>.gltf is missing/);
  });
});

describe("the viewer page on a phone", { timeout: 300_000 }, () => {
  const folder = createWorkspace();
  const viewer = useViewer(folder, { viewport: { width: 360, height: 640 }, hasTouch: true, isMobile: true });

  test("fits the screen, and two fingers zoom and pan without turning", async () => {
    writeMaterials(folder);
    await viewer.open(["a_albedo.png"], 0);
    const { page } = viewer;
    const overflow = await page.$$eval("html, form", (all) => all.map((one) => one.scrollWidth - one.clientWidth));
    assert.deepEqual(overflow, [0, 0]);
    const value = async (name) => Number(await page.inputValue(`[name=${name}]`));
    const yaw = await value("camera_yaw");
    const session = await page.context().newCDPSession(page);
    const touch = (type, ...places) =>
      session.send("Input.dispatchTouchEvent", { type, touchPoints: places.map(([x, y], id) => ({ x, y, id })) });
    await touch("touchStart", [140, 150], [220, 150]);
    await touch("touchMove", [100, 150], [260, 150]);
    await viewer.settle();
    assert.ok(Math.abs((await value("zoom")) - 1) < 0.01);
    await touch("touchMove", [100, 190], [260, 190]);
    await touch("touchEnd");
    await viewer.settle();
    // 40 px, where half of the picture's side is 1, at twice the size.
    const { height } = await page.locator("canvas").boundingBox();
    assert.ok(Math.abs((await value("pan_y")) + 40 / (height / 2) / 2) < 0.01);
    assert.equal(await value("camera_yaw"), yaw);
  });
});
