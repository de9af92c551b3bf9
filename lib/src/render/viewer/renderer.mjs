// Draws with viewer.vert and viewer.frag.

/** @import {Uniforms} from "./content.mjs" */
/** @import {Environment} from "./library.mjs" */
/** @import {Look, Picture} from "./subject.mjs" */
/** @import {Size} from "./texels.mjs" */
/** @import {Loaded} from "./textures.mjs" */
import { canvas, content } from "./dom.mjs";
import { ALBEDO_RANGE } from "./panel.mjs";
import { isColour, WHITE } from "./texels.mjs";
import { loadEnvironment, loadMesh, loadPicture, loadRipples } from "./textures.mjs";

/** @typedef {{controls: Uniforms, looks: Look[], environment: Environment, row: boolean}} Scene With `row`, each look has a sphere of its own. */

/** The value of the control `shape` for the model. */
export const MODEL = 3;
/** @type {Record<string, string>} A material has only one of a pair, so they share a sampler. */
const SAMPLER_NAMES = { specular: "metal", metallic: "metal", roughness: "smoothness" };

/** @param {WebGL2RenderingContext} gl @returns {WebGLProgram} */
function linkProgram(gl) {
  const program = gl.createProgram();
  let log = "";
  for (const type of [gl.VERTEX_SHADER, gl.FRAGMENT_SHADER]) {
    const shader = gl.createShader(type);
    if (!shader) throw new Error("WebGL has stopped. Reload the page.");
    gl.shaderSource(
      shader,
      `#version 300 es\n${type === gl.VERTEX_SHADER ? content.vertexShader : content.shader}`,
    );
    gl.compileShader(shader);
    log += gl.getShaderInfoLog(shader);
    gl.attachShader(program, shader);
  }
  gl.linkProgram(program);
  if (!gl.getProgramParameter(program, gl.LINK_STATUS)) {
    throw new Error(`The shader does not compile. ${log}${gl.getProgramInfoLog(program)}`);
  }
  return program;
}

export class Renderer {
  constructor() {
    // Keeping the picture lets the browser's "Save image" work.
    const gl = canvas.getContext("webgl2", {
      alpha: false,
      antialias: content.subjects.some(({ mesh }) => mesh),
      preserveDrawingBuffer: true,
    });
    if (!gl) throw new Error("This browser has no WebGL 2, or it is switched off.");
    this.gl = gl;
    this.program = linkProgram(gl);
    gl.useProgram(this.program);
    /** @type {Map<unknown, Loaded>[]} What is on the GPU, by what it was made of: as it is, and as sRGB. */
    this.loaded = [new Map(), new Map()];
    /** @type {Set<Loaded>} What this frame has needed so far. */
    this.needed = new Set();
    /** @type {Map<string, {location: WebGLUniformLocation | null, type: number, unit: number}>} */
    this.uniforms = new Map();
    for (let i = 0, units = 0; i < gl.getProgramParameter(this.program, gl.ACTIVE_UNIFORMS); i++) {
      const { name, type } = /** @type {WebGLActiveInfo} */ (gl.getActiveUniform(this.program, i));
      const location = gl.getUniformLocation(this.program, name);
      this.uniforms.set(name.replace("[0]", ""), { location, type, unit: units });
      if (type === gl.SAMPLER_2D || type === gl.SAMPLER_CUBE) gl.uniform1i(location, units++);
    }
  }

  /** @param {unknown} source @param {() => Promise<Loaded>} load @param {boolean} srgb @returns {Promise<Loaded>} */
  async need(source, load, srgb = false) {
    const loaded = this.loaded[Number(srgb)].get(source) ?? (await load());
    this.loaded[Number(srgb)].set(source, loaded);
    this.needed.add(loaded);
    return loaded;
  }

  /** Takes off the GPU what this frame has not needed. */
  dropUnneeded() {
    for (const kept of this.loaded) {
      for (const [source, loaded] of kept) {
        if (this.needed.has(loaded)) continue;
        for (const { texture } of loaded.samplers) this.gl.deleteTexture(texture);
        for (const buffer of loaded.pieces?.flatMap(({ buffers }) => buffers) ?? []) this.gl.deleteBuffer(buffer);
        kept.delete(source);
      }
    }
    this.needed.clear();
  }

  /** @param {Look} look @param {number} view @param {boolean} onModel @returns {Promise<Loaded>} */
  async loadLook({ maps, faults, repeats, mesh }, view, onModel) {
    /** @type {Map<string, {picture: Picture, srgb: boolean}>} By sampler. */
    const pictures = new Map(content.roles.map((role) => [SAMPLER_NAMES[role] ?? role, { picture: null, srgb: false }]));
    const factors = content.roles.map(() => [0, 0, 0, 4]);
    const offsets = [...content.withoutMap];
    const has = (/** @type {string} */ role) => maps.some(({ slot }) => slot.role === role);
    // The first map of a role counts.
    for (const { slot, picture, factor, offset } of maps.toReversed()) {
      if (slot.role === "metallic" && has("specular")) continue;
      const flips = (/** @type {number} */ c) => slot.role === "roughness" || (slot.greenDown && c === 1);
      const role = content.roles.indexOf(slot.role === "roughness" ? "smoothness" : slot.role);
      factors[role] = [...factor.map((value, c) => (flips(c) ? -value : value)), ["r", "g", "b", "a", "rgb"].indexOf(slot.channel)];
      offsets[role] = offset.map((value, c) => (flips(c) ? 1 - value : value));
      pictures.set(SAMPLER_NAMES[slot.role] ?? slot.role, { picture, srgb: isColour(slot.role) });
    }
    const fault = faults[view - ALBEDO_RANGE] ?? null;
    pictures.set("faults", { picture: fault, srgb: true });
    const samplers = [];
    for (const [name, { picture, srgb }] of pictures) {
      const source = typeof picture === "number" ? content.pictures[picture] : (picture ?? WHITE);
      const loaded = await this.need(picture, () => loadPicture(this.gl, source, srgb), srgb);
      samplers.push({ ...loaded.samplers[0], name: `${name}_map` });
    }
    const flags = { has_specular: [+has("specular")], has_porosity: [+has("porosity")], has_faults: [+(fault !== null)] };
    const onMesh = onModel && mesh ? await this.need(mesh, () => loadMesh(this.gl, mesh)) : undefined;
    const uniforms = { ...flags, ...onMesh?.uniforms, repeats, factors: factors.flat(), offsets: offsets.flat() };
    return { samplers, uniforms, pieces: onMesh?.pieces };
  }

  /** @param {Loaded} loaded */
  use({ samplers, uniforms }) {
    const { gl } = this;
    for (const { name, target, texture } of samplers) {
      const unit = this.uniforms.get(name)?.unit;
      if (unit === undefined) continue;
      gl.activeTexture(gl.TEXTURE0 + unit);
      gl.bindTexture(target, texture);
    }
    for (const [name, values] of Object.entries(uniforms)) {
      const { location = null, type } = this.uniforms.get(name) ?? {};
      if (type === gl.INT) gl.uniform1iv(location, values);
      else if (type === gl.FLOAT_VEC4) gl.uniform4fv(location, values);
      else if (type === gl.FLOAT_VEC3) gl.uniform3fv(location, values);
      else if (type === gl.FLOAT_VEC2) gl.uniform2fv(location, values);
      else gl.uniform1fv(location, values);
    }
  }

  /** Draws the opaque parts of the model, and then the others. @param {Loaded[]} objects @param {Look[]} looks */
  drawModel(objects, looks) {
    const { gl } = this;
    gl.enable(gl.DEPTH_TEST);
    gl.blendFunc(gl.SRC_ALPHA, gl.ONE_MINUS_SRC_ALPHA);
    this.use({ samplers: [], uniforms: { on_mesh: [1] } });
    for (const blends of [0, 1]) {
      if (blends) gl.enable(gl.BLEND);
      gl.depthMask(!blends);
      objects.forEach((object, i) => {
        if (!object.pieces || object.uniforms.blends[0] !== blends) return;
        this.use(object);
        gl[looks[i].mesh?.doubleSided ? "disable" : "enable"](gl.CULL_FACE);
        for (const { array, corners, instances } of object.pieces) {
          gl.bindVertexArray(array);
          gl.drawElementsInstanced(gl.TRIANGLES, corners, gl.UNSIGNED_INT, 0, instances);
        }
      });
    }
    gl.bindVertexArray(null);
    gl.depthMask(true);
    for (const setting of [gl.DEPTH_TEST, gl.BLEND, gl.CULL_FACE]) gl.disable(setting);
  }

  /** @param {Scene} scene @param {Size} size @returns {Promise<void>} */
  async draw({ controls, looks, environment, row }, { width, height }) {
    const { gl } = this;
    const model = controls.shape[0] === MODEL;
    const light = await this.need(environment, () => loadEnvironment(gl, environment));
    const ripples = await this.need(content, () => loadRipples(gl, content.ripples));
    const objects = [];
    for (const look of looks) objects.push(await this.loadLook(look, controls.view[0], model));
    this.dropUnneeded();
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    gl.clearColor(38 / 255, 38 / 255, 38 / 255, 1);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    const pan = [controls.pan_x[0], controls.pan_y[0]];
    this.use({ samplers: [], uniforms: { ...controls, pan, show_environment: [row ? 0 : 1], on_mesh: [0] } });
    this.use(ripples);
    this.use(light);

    const rows = row ? 2 : 1;
    // A model is drawn over the backdrop of its first part.
    const squares = model ? objects.slice(0, 1) : objects;
    const columns = squares.length / rows;
    const side = Math.floor(Math.min(width / columns, height / rows));
    squares.forEach((object, i) => {
      const left = Math.floor((width - columns * side) / 2) + (i % columns) * side;
      const bottom = Math.floor((height + rows * side) / 2) - (Math.floor(i / columns) + 1) * side;
      if (row) gl.viewport(left, bottom, side, side);
      else gl.viewport(0, 0, width, height);
      this.use(object);
      this.use({
        samplers: [],
        uniforms: { square: [left + side / 2, bottom + side / 2, side / 2] },
      });
      gl.drawArrays(gl.TRIANGLES, 0, 3);
    });
    if (model) this.drawModel(objects, looks);
  }
}
