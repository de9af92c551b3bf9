// Hands environments, pictures and meshes to WebGL.

/** @import {StoredCube, StoredMesh, StoredPiece, Uniforms} from "./content.mjs" */
/** @import {Environment} from "./library.mjs" */
/** @import {FilteredCube} from "./prefilter.mjs" */
/** @import {Texels} from "./texels.mjs" */
import { bitmapOf, blobOf } from "./decode.mjs";

/** @typedef {{name: string, target: number, texture: WebGLTexture}} Sampler */
/** @typedef {{array: WebGLVertexArrayObject, buffers: WebGLBuffer[], corners: number, instances: number}} LoadedPiece */
/** @typedef {{samplers: Sampler[], uniforms: Uniforms, pieces?: LoadedPiece[]}} Loaded */

/** The floats of the inputs of viewer.vert: those of each vertex, and those of each instance. */
const INPUT_SIZES = [[3, 3, 4, 4, 3], [3, 3, 3, 3]];

/** @param {string} base64 @returns {Promise<ArrayBuffer>} Four-byte values. */
async function unpack(base64) {
  const stream = blobOf(base64).stream().pipeThrough(new DecompressionStream("deflate"));
  const planes = new Uint8Array(await new Response(stream).arrayBuffer());
  const values = new Uint8Array(planes.length);
  let from = 0;
  let byte = 0;
  for (let plane = 0; plane < 4; plane++) {
    for (let to = plane; to < values.length; to += 4)
      values[to] = byte = (byte + planes[from++]) & 255;
  }
  return values.buffer;
}

/**
 * Makes a texture, and leaves it bound.
 * @param {WebGL2RenderingContext} gl @param {string} name @param {number} target @param {boolean} mips
 * @returns {Sampler}
 */
function newSampler(gl, name, target, mips) {
  const texture = gl.createTexture();
  gl.bindTexture(target, texture);
  gl.texParameteri(target, gl.TEXTURE_MIN_FILTER, mips ? gl.LINEAR_MIPMAP_LINEAR : gl.LINEAR);
  return { name, target, texture };
}

/** @param {WebGL2RenderingContext} gl @param {string} name @param {StoredCube | FilteredCube} cube @returns {Promise<Sampler>} */
async function loadCube(gl, name, cube) {
  const levels = await Promise.all(
    cube.levels.map(async (level) => (typeof level === "string" ? new Uint32Array(await unpack(level)) : level)),
  );
  const sampler = newSampler(gl, name, gl.TEXTURE_CUBE_MAP, true);
  gl.texStorage2D(gl.TEXTURE_CUBE_MAP, levels.length, gl.RGB9_E5, cube.size, cube.size);
  levels.forEach((texels, level) => {
    const size = cube.size >> level;
    for (let face = 0; face < 6; face++) {
      gl.texSubImage2D(
        gl.TEXTURE_CUBE_MAP_POSITIVE_X + face,
        level,
        0,
        0,
        size,
        size,
        gl.RGB,
        gl.UNSIGNED_INT_5_9_9_9_REV,
        texels,
        face * size * size,
      );
    }
  });
  return sampler;
}

/** @param {WebGL2RenderingContext} gl @param {Environment} stored @returns {Promise<Loaded>} */
export async function loadEnvironment(gl, stored) {
  const values = new Float32Array(await unpack(stored.table));
  const size = Math.round(Math.sqrt(values.length / 3));
  const table = newSampler(gl, "table", gl.TEXTURE_2D, false);
  gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGB16F, size, size, 0, gl.RGB, gl.FLOAT, values);
  gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_WRAP_S, gl.CLAMP_TO_EDGE);
  gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_WRAP_T, gl.CLAMP_TO_EDGE);
  const specular = await loadCube(gl, "specular_cube", stored.specular);
  const diffuse = await loadCube(gl, "diffuse_cube", stored.diffuse);
  return { samplers: [table, specular, diffuse], uniforms: stored.uniforms };
}

/** @param {WebGL2RenderingContext} gl @param {string} stored @returns {Promise<Loaded>} */
export async function loadRipples(gl, stored) {
  const texels = new Uint8Array(await unpack(stored));
  const size = Math.sqrt(texels.length / 4);
  const sampler = newSampler(gl, "ripples", gl.TEXTURE_2D, false);
  gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA8, size, size, 0, gl.RGBA, gl.UNSIGNED_BYTE, texels);
  return { samplers: [sampler], uniforms: {} };
}

/** @param {WebGL2RenderingContext} gl @param {StoredPiece} stored @returns {Promise<LoadedPiece>} */
async function loadPiece(gl, stored) {
  const [vertices, places, triangles] = await Promise.all([stored.vertices, stored.places, stored.triangles].map(unpack));
  const array = gl.createVertexArray();
  gl.bindVertexArray(array);
  const bytes = (/** @type {number[]} */ some) => 4 * some.reduce((sum, size) => sum + size, 0);
  let input = 0;
  const buffers = [vertices, places, triangles].map((data, perInstance) => {
    const target = data === triangles ? gl.ELEMENT_ARRAY_BUFFER : gl.ARRAY_BUFFER;
    const buffer = gl.createBuffer();
    gl.bindBuffer(target, buffer);
    gl.bufferData(target, data, gl.STATIC_DRAW);
    INPUT_SIZES[perInstance]?.forEach((size, i, sizes) => {
      gl.enableVertexAttribArray(input);
      gl.vertexAttribDivisor(input, perInstance);
      gl.vertexAttribPointer(input++, size, gl.FLOAT, false, bytes(sizes), bytes(sizes.slice(0, i)));
    });
    return buffer;
  });
  gl.bindVertexArray(null);
  return { array, buffers, corners: triangles.byteLength / 4, instances: places.byteLength / bytes(INPUT_SIZES[1]) };
}

/** @param {WebGL2RenderingContext} gl @param {StoredMesh} stored @returns {Promise<Loaded>} */
export async function loadMesh(gl, { pieces, uniforms }) {
  return { samplers: [], uniforms, pieces: await Promise.all(pieces.map((piece) => loadPiece(gl, piece))) };
}

/** @param {WebGL2RenderingContext} gl @param {string | Texels} source A PNG file in base64, or texels. @param {boolean} srgb @returns {Promise<Loaded>} */
export async function loadPicture(gl, source, srgb) {
  const picture = typeof source === "string" ? await bitmapOf(blobOf(source)) : source;
  const most = gl.getParameter(gl.MAX_TEXTURE_SIZE);
  if (Math.max(picture.width, picture.height) > most) throw new Error(`This computer shows maps up to ${most} px.`);
  const sampler = newSampler(gl, "", gl.TEXTURE_2D, true);
  const format = srgb ? gl.SRGB8_ALPHA8 : gl.RGBA8;
  if ("rgba" in picture) {
    gl.texImage2D(gl.TEXTURE_2D, 0, format, picture.width, picture.height, 0, gl.RGBA, gl.UNSIGNED_BYTE, picture.rgba);
  } else {
    gl.texImage2D(gl.TEXTURE_2D, 0, format, gl.RGBA, gl.UNSIGNED_BYTE, picture);
    picture.close();
  }
  gl.generateMipmap(gl.TEXTURE_2D);
  return { samplers: [sampler], uniforms: {} };
}
