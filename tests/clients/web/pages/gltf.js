import { read } from "/node_modules/ktx-parse/dist/index.mjs";

import { ballGltf } from "./ball_gltf.js";
import { BALLS, cached, captureViews, createCanvas, download, EXPOSURE } from "./views.js";
import { FIELD_DEGREES, VIEW_SIZE } from "./views.js";

const PACKAGE = "/node_modules/@khronosgroup/gltf-viewer/dist/";

// WebGL is in software here, so the renderer's own filter gets a smaller cube and table. Its
// sheen gets more samples, as its usual 64 leave the smoother levels with next to none. It has no settings
// for these.
const SETTINGS = {
  textureSize: 64,
  lowestMipLevel: 2,
  lutResolution: 64,
  sheenSamplCount: 4096,
};

async function createStage() {
  let source = new TextDecoder().decode(await download(`${PACKAGE}gltf-viewer.module.js`));
  for (const [name, value] of Object.entries(SETTINGS)) {
    const setting = new RegExp(`this\\.${name} = \\d+;`);
    if (!setting.test(source)) throw new Error(`the renderer has no ${name}`);
    source = source.replace(setting, `this.${name} = ${value};`);
  }
  const { GltfState, GltfView, ResourceLoader } = await import(
    URL.createObjectURL(new Blob([source], { type: "text/javascript" }))
  );
  const view = new GltfView(gl);
  const state = view.createState();
  Object.assign(state.renderingParameters, {
    clearColor: [0, 0, 0, 255],
    renderEnvironmentMap: false,
    exposure: EXPOSURE,
    toneMap: GltfState.ToneMaps.NONE,
  });
  Object.assign(state.userCamera.perspective, {
    yfov: (FIELD_DEGREES * Math.PI) / 180,
    znear: 0.1,
    zfar: 10,
  });
  return { view, state, loader: new ResourceLoader(view, `${PACKAGE}libs/`) };
}

const canvas = createCanvas();
const gl = canvas.getContext("webgl2", { preserveDrawingBuffer: true, alpha: false });
const stage = createStage();

// From here to `loadBake`, these are the lines of docs/engines.md.
function createTexture(type, minFilter) {
  const glTexture = gl.createTexture();
  gl.bindTexture(type, glTexture);
  gl.texParameteri(type, gl.TEXTURE_MIN_FILTER, minFilter);
  for (const axis of [gl.TEXTURE_WRAP_S, gl.TEXTURE_WRAP_T])
    gl.texParameteri(type, axis, gl.CLAMP_TO_EDGE);
  return { glTexture, type, source: 0, initialized: true };
}

async function loadKtx2(url) {
  const { pixelWidth, faceCount, levels } = read(await download(url));
  const type = faceCount === 6 ? gl.TEXTURE_CUBE_MAP : gl.TEXTURE_2D;
  const texture = createTexture(type, gl.LINEAR_MIPMAP_LINEAR);
  gl.texStorage2D(type, levels.length, gl.RGBA16F, pixelWidth, pixelWidth);
  levels.forEach(({ levelData }, level) => {
    const size = pixelWidth >> level;
    const halves = new Uint16Array(levelData.slice().buffer);
    for (let face = 0; face < faceCount; face++) {
      const target = faceCount === 6 ? gl.TEXTURE_CUBE_MAP_POSITIVE_X + face : type;
      const start = 4 * size * size * face;
      gl.texSubImage2D(target, level, 0, 0, size, size, gl.RGBA, gl.HALF_FLOAT, halves, start);
    }
  });
  return texture;
}

async function loadPng(url) {
  const picture = await createImageBitmap(new Blob([await download(url)]));
  const texture = createTexture(gl.TEXTURE_2D, gl.LINEAR);
  gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA8, gl.RGBA, gl.UNSIGNED_BYTE, picture);
  return texture;
}

async function loadBake(stem) {
  const cubes = ["", "_diffuse", "_sheen", "_sheen_brdf"].map((end) => loadKtx2(`${stem}${end}.ktx2`));
  return {
    textures: await Promise.all([...cubes, loadPng(`${stem}_brdf.png`)]),
    images: [{}],
    specularEnvMap: { index: 0 },
    diffuseEnvMap: { index: 1 },
    sheenEnvMap: { index: 2 },
    sheenLUT: { index: 3 },
    sheenELUT: { index: 3 },
    lut: { index: 4 },
    mipCount: 5,
    iblIntensityScale: 1,
  };
}

const environmentOf = cached(async (url) => {
  if (!url.endsWith(".hdr")) return loadBake(url.replace(/\.ktx2$/, ""));
  // The package lacks the picture of this table. It only dims what is under the sheen, which is black.
  const tables = { lut_sheen_E_file: "/bakes/ours_brdf.png" };
  return (await stage).loader.loadEnvironment(url, tables);
});

function cameraMatrix(eye, up) {
  const back = eye.map((value) => value / Math.hypot(...eye));
  const right = [0, 1, 2].map((i) => up[(i + 1) % 3] * back[(i + 2) % 3] - up[(i + 2) % 3] * back[(i + 1) % 3]);
  return Float32Array.of(...right, 0, ...up, 0, ...back, 0, ...eye, 1);
}

globalThis.render = async (url, subject, lights) => {
  const { view, state, loader } = await stage;
  state.environment = await environmentOf(url);
  const ball = JSON.parse(new TextDecoder().decode(ballGltf(BALLS[subject])));
  if (lights.length > 0) {
    // The lights come from --lights-file here, to test that too.
    const file = await (await fetch(url.replace(/\.ktx2$/, ".gltf"))).json();
    ball.scenes[0].nodes.push(...file.nodes.map((node) => ball.nodes.push(node) - 1));
    Object.assign(ball, { extensions: file.extensions, extensionsUsed: file.extensionsUsed });
  }
  state.gltf = await loader.loadGltf(["ball.gltf", new File([JSON.stringify(ball)], "ball.gltf")]);
  return captureViews(canvas, ({ eye, up }) => {
    state.userCamera.transform = cameraMatrix(eye, up);
    view.renderFrame(state, VIEW_SIZE, VIEW_SIZE);
  });
};
