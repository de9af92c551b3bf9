import { ballGltf } from "./ball_gltf.js";
import { BALLS, captureViews, createCanvas, download, EXPOSURE, FIELD_DEGREES, VIEW_SIZE } from "./views.js";

// Wider than a face, so that each view shows its four seams.
const SKY_FIELD_DEGREES = 110;

const canvas = createCanvas();

async function createStage() {
  await new Promise((resolve) => Filament.init([], resolve));
  const engine = Filament.Engine.create(canvas, { preserveDrawingBuffer: true });
  const camera = engine.createCamera(Filament.EntityManager.get().create());
  camera.setExposureDirect(1);
  const view = engine.createView();
  view.setCamera(camera);
  view.setViewport([0, 0, VIEW_SIZE, VIEW_SIZE]);
  // Without tone mapping and dithering, a pixel is proportional to radiance.
  view.setPostProcessingEnabled(false);
  const renderer = engine.createRenderer();
  renderer.setClearOptions({ clearColor: [0, 0, 0, 1], clear: true });
  const swapChain = engine.createSwapChain();
  return { engine, camera, view, renderer, swapChain, loader: engine.createAssetLoader() };
}

// createIblFromKtx1 parses the key `sh` but leaves it unused, so diffuse light would come from the
// last level. The light is built again with the harmonics, as docs/engines.md shows.
function createLight(engine, ktx) {
  const loaded = engine.createIblFromKtx1(ktx);
  if (loaded.shfloats.filter(Number.isFinite).length !== 27) {
    throw new Error(`the key sh should hold 27 numbers, but Filament read ${loaded.shfloats}`);
  }
  return Filament.IndirectLight.Builder()
    .reflections(loaded.getReflectionsTexture())
    .irradianceSh(3, Float32Array.from(loaded.shfloats))
    .intensity(EXPOSURE)
    .build(engine);
}

// A material must come from the matc of the same release, which npm lacks. glTF's are built in.
async function createBall(loader, material) {
  const asset = loader.createAsset(ballGltf(material));
  await new Promise((resolve) => asset.loadResources(resolve));
  return asset.getEntities();
}

const stage = createStage();

globalThis.render = async (url, subject, lights) => {
  const { engine, camera, view, renderer, swapChain, loader } = await stage;
  const ktx = await download(url);
  const scene = engine.createScene();
  if (subject === "sky") {
    scene.setSkybox(engine.createSkyFromKtx1(ktx));
    // A skybox takes its brightness from the scene's light.
    scene.setIndirectLight(Filament.IndirectLight.Builder().intensity(EXPOSURE).build(engine));
  } else {
    scene.setIndirectLight(createLight(engine, ktx));
    scene.addEntities(await createBall(loader, BALLS[subject]));
  }
  for (const { direction, irradiance } of lights) {
    const sun = Filament.EntityManager.get().create();
    Filament.LightManager.Builder(Filament.LightManager$Type.DIRECTIONAL)
      .direction(direction.map((value) => -value))
      .color(irradiance)
      .intensity(EXPOSURE)
      .build(engine, sun);
    scene.addEntity(sun);
  }
  view.setScene(scene);
  const field = subject === "sky" ? SKY_FIELD_DEGREES : FIELD_DEGREES;
  camera.setProjectionFov(field, 1, 0.1, 10, Filament.Camera$Fov.VERTICAL);

  return captureViews(canvas, async ({ eye, up }) => {
    camera.lookAt(eye, [0, 0, 0], up);
    // Filament declines a frame while earlier ones are in flight.
    while (!renderer.beginFrame(swapChain)) {
      engine.execute();
      await new Promise(requestAnimationFrame);
    }
    renderer.renderView(view);
    renderer.endFrame();
    engine.execute();
  });
};
