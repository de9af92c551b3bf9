// Draws with viewer.vert and viewer.frag.

/**
 * @typedef {object} Content What the page holds.
 * @property {boolean} row Shows all subjects at once.
 * @property {Record<string, number>} controls Their values at the start.
 * @property {number[][]} cameras The usual yaw and pitch for each shape.
 * @property {string} shader
 * @property {string} vertex_shader
 * @property {string} ripples
 * @property {StoredEnvironment[]} environments
 * @property {StoredSubject[]} subjects
 */

/** The value of the control `shape` for the model. */
const MODEL = 3;

/** @param {WebGL2RenderingContext} gl @param {Content} content @returns {WebGLProgram} */
function linkProgram(gl, content) {
  const program = gl.createProgram();
  let log = "";
  for (const type of [gl.VERTEX_SHADER, gl.FRAGMENT_SHADER]) {
    const shader = gl.createShader(type);
    if (!shader) throw new Error("WebGL has stopped. Reload the page.");
    gl.shaderSource(
      shader,
      `#version 300 es\n${type === gl.VERTEX_SHADER ? content.vertex_shader : content.shader}`,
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

class Renderer {
  /** @param {HTMLCanvasElement} canvas @param {Content} content */
  constructor(canvas, content) {
    // Keeping the picture lets the browser's "Save image" work.
    const gl = canvas.getContext("webgl2", {
      alpha: false,
      antialias: content.subjects.some(({ mesh }) => mesh),
      preserveDrawingBuffer: true,
    });
    if (!gl) throw new Error("This browser has no WebGL 2, or it is switched off.");
    this.gl = gl;
    this.content = content;
    this.program = linkProgram(gl, content);
    gl.useProgram(this.program);
    this.ripples = loadRipples(gl, content.ripples);
    /** @type {Map<StoredEnvironment | StoredSubject, Loaded>} */
    this.loaded = new Map();
    /** @type {Map<string, number>} The texture unit of each sampler. */
    this.units = new Map();
    for (let i = 0; i < gl.getProgramParameter(this.program, gl.ACTIVE_UNIFORMS); i++) {
      const uniform = gl.getActiveUniform(this.program, i);
      if (uniform?.type !== gl.SAMPLER_2D && uniform?.type !== gl.SAMPLER_CUBE) continue;
      gl.uniform1i(gl.getUniformLocation(this.program, uniform.name), this.units.size);
      this.units.set(uniform.name, this.units.size);
    }
  }

  /**
   * Puts these on the GPU, and takes all else off.
   * @param {(StoredEnvironment | StoredSubject)[]} needed @returns {Promise<Loaded[]>}
   */
  async load(needed) {
    for (const [stored, { samplers, mesh }] of this.loaded) {
      if (needed.includes(stored)) continue;
      for (const { texture } of samplers) this.gl.deleteTexture(texture);
      for (const buffer of mesh?.buffers ?? []) this.gl.deleteBuffer(buffer);
      this.loaded.delete(stored);
    }
    return Promise.all(
      needed.map(async (stored) => {
        const loaded =
          this.loaded.get(stored) ??
          (await ("maps" in stored
            ? loadSubject(this.gl, stored)
            : loadEnvironment(this.gl, stored)));
        this.loaded.set(stored, loaded);
        return loaded;
      }),
    );
  }

  /** @param {Loaded} loaded */
  use({ samplers, uniforms }) {
    const { gl } = this;
    for (const { name, target, texture } of samplers) {
      gl.activeTexture(gl.TEXTURE0 + (this.units.get(name) ?? this.units.size));
      gl.bindTexture(target, texture);
    }
    for (const [name, values] of Object.entries(uniforms)) {
      const location = gl.getUniformLocation(this.program, name);
      if (["shape", "view", "ramp"].includes(name)) gl.uniform1iv(location, values);
      else if (name === "suns") gl.uniform4fv(location, values);
      else if (values.length === 1) gl.uniform1fv(location, values);
      else if (values.length === 2) gl.uniform2fv(location, values);
      else gl.uniform3fv(location, values);
    }
  }

  /** Draws the opaque parts of the model, and then the others. @param {Loaded[]} objects */
  drawModel(objects) {
    const { gl } = this;
    gl.enable(gl.DEPTH_TEST);
    gl.blendFunc(gl.SRC_ALPHA, gl.ONE_MINUS_SRC_ALPHA);
    for (const blends of [0, 1]) {
      if (blends) gl.enable(gl.BLEND);
      gl.depthMask(!blends);
      for (const object of objects) {
        const { mesh } = object;
        if (mesh?.stored.uniforms.blends[0] !== blends) continue;
        this.use(object);
        this.use({ samplers: [], uniforms: { ...mesh.stored.uniforms, on_mesh: [1] } });
        gl[mesh.stored.double_sided ? "disable" : "enable"](gl.CULL_FACE);
        gl.bindVertexArray(mesh.array);
        gl.drawElements(gl.TRIANGLES, mesh.corners, gl.UNSIGNED_INT, 0);
      }
    }
    gl.bindVertexArray(null);
    gl.depthMask(true);
    for (const setting of [gl.DEPTH_TEST, gl.BLEND, gl.CULL_FACE]) gl.disable(setting);
  }

  /** @param {Uniforms} controls @param {number} width @param {number} height @returns {Promise<void>} */
  async draw(controls, width, height) {
    const { gl } = this;
    const { row, environments, subjects } = this.content;
    const model = controls.shape[0] === MODEL;
    const shown = row || model ? subjects : [subjects[controls.material[0]]];
    const [environment, ...objects] = await this.load([
      environments[controls.environment[0]],
      ...shown,
    ]);
    this.use(await this.ripples);
    if (gl.canvas.width !== width || gl.canvas.height !== height)
      Object.assign(gl.canvas, { width, height });
    gl.clearColor(38 / 255, 38 / 255, 38 / 255, 1);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    const uniforms = { ...controls, show_environment: [row ? 0 : 1], on_mesh: [0] };
    this.use({ samplers: [], uniforms });
    this.use(environment);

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
    if (model) this.drawModel(objects);
  }
}
