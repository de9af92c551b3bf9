// Makes the cubes that light the object from a panorama, as ../lighting.cpp does.

/** @import {LightRecipe} from "./content.mjs" */
/** @import {Panorama} from "./hdr.mjs" */
import { LightTree, lobeOf } from "./light_tree.mjs";

/** @typedef {{size: number, levels: Uint32Array[]}} FilteredCube Each level has six faces in RGB9E5. */

/** The largest value that RGB9E5 holds. */
const BRIGHTEST = 65000;
/** A narrow lobe needs several texels of the panorama across it. */
const LEAST_PANORAMA_WIDTH = 1024;

/** WebGL would take floats, but some drivers pack large ones wrongly. @param {Float32Array} rgb @returns {Uint32Array} */
function packRgb9e5(rgb) {
  return new Uint32Array(rgb.length / 3).map((_, at) => {
    const [red, green, blue] = [0, 1, 2].map((c) => Math.min(rgb[3 * at + c], BRIGHTEST));
    const exponent = Math.max(Math.ceil(Math.log2(Math.max(red, green, blue) / 511)) + 24, 0);
    const step = 2 ** (exponent - 24);
    return Math.round(red / step) | (Math.round(green / step) << 9) | (Math.round(blue / step) << 18) | (exponent << 27);
  });
}

/** @param {number} face @param {number} u @param {number} v @returns {number[]} */
function faceDirection(face, u, v) {
  const direction = [[1, -v, -u], [-1, -v, u], [u, 1, v], [u, -1, -v], [u, -v, 1], [-u, -v, -1]][face];
  const length = Math.sqrt(1 + u * u + v * v);
  return direction.map((value) => value / length);
}

/**
 * @param {number} size @param {number} samples Along each side of a texel. @param {number} scale
 * @param {(direction: number[]) => ArrayLike<number>} lightFrom @returns {Promise<Uint32Array>}
 */
async function paintLevel(size, samples, scale, lightFrom) {
  const rgb = new Float32Array(3 * 6 * size * size);
  const fine = size * samples;
  for (let face = 0; face < 6; face++) {
    // The page stays alive meanwhile.
    await new Promise((resume) => setTimeout(resume));
    for (let y = 0; y < fine; y++) {
      for (let x = 0; x < fine; x++) {
        const light = lightFrom(faceDirection(face, (2 * x + 1) / fine - 1, (2 * y + 1) / fine - 1));
        const at = 3 * ((face * size + Math.floor(y / samples)) * size + Math.floor(x / samples));
        for (let c = 0; c < 3; c++) rgb[at + c] += (light[c] * scale) / samples ** 2;
      }
    }
  }
  return packRgb9e5(rgb);
}

/** @param {Panorama} panorama @returns {Panorama} With its texels repeated, if it is small. */
function enlarged({ width, height, rgb }) {
  const times = Math.ceil(LEAST_PANORAMA_WIDTH / width);
  if (times === 1) return { width, height, rgb };
  const large = new Float32Array(rgb.length * times ** 2);
  for (let y = 0, to = 0; y < height * times; y++) {
    for (let x = 0; x < width * times; x++) {
      for (let c = 0; c < 3; c++) large[to++] = rgb[3 * (Math.floor(y / times) * width + Math.floor(x / times)) + c];
    }
  }
  return { width: width * times, height: height * times, rgb: large };
}

/** @param {Panorama} panorama @param {LightRecipe} recipe @returns {Promise<{specular: FilteredCube, diffuse: FilteredCube}>} */
export async function prefilter(panorama, { size, diffuseSize, lobes, autoExposure }) {
  const tree = new LightTree(enlarged(panorama));
  const scale = autoExposure && tree.meanLuminance > 1e-30 ? 1 / tree.meanLuminance : 1;
  const { width, height, rgb } = panorama;
  const mirrored = (/** @type {number[]} */ [x, y, z]) => {
    const column = Math.floor((Math.atan2(x, z) / (2 * Math.PI) + 0.5) * width) % width;
    const at = 3 * (Math.min(Math.floor((Math.acos(y) / Math.PI) * height), height - 1) * width + column);
    return [rgb[at], rgb[at + 1], rgb[at + 2]];
  };
  /** @param {number} side @param {(cosine: number) => number} shape */
  const filtered = (side, shape) => {
    const lobe = lobeOf(shape);
    return paintLevel(side, 1, scale, (direction) => tree.sum(lobe, direction));
  };
  const levels = [];
  for (const [level, { power, roughness }] of lobes.entries()) {
    if (power > 0) levels.push(await filtered(size >> level, (c) => c ** (power / 4 + 1)));
    else if (roughness > 0) levels.push(await filtered(size >> level, (c) => c / (((1 + c) / 2) * (roughness ** 4 - 1) + 1) ** 2));
    else levels.push(await paintLevel(size >> level, 3, scale, mirrored));
  }
  return { specular: { size, levels }, diffuse: { size: diffuseSize, levels: [await filtered(diffuseSize, (c) => c)] } };
}
