import { Buffer } from "node:buffer";
import { writeFileSync } from "node:fs";

const WIDTH = 1024;
const HEIGHT = 512;

// No mirror or turn maps one of these letters to itself, so each face shows its own orientation.
const GLYPHS = {
  R: ["####.", "#...#", "#...#", "####.", "#.#..", "#..#.", "#...#"],
  L: ["#....", "#....", "#....", "#....", "#....", "#....", "#####"],
  P: ["####.", "#...#", "#...#", "####.", "#....", "#....", "#...."],
  G: [".####", "#....", "#....", "#..##", "#...#", "#...#", ".###."],
  F: ["#####", "#....", "#....", "####.", "#....", "#....", "#...."],
  J: ["..###", "...#.", "...#.", "...#.", "...#.", "#..#.", ".##.."],
};

// `right` and `down` are the face's u and v axes in docs/conventions.md.
const FACES = [
  { axis: [1, 0, 0], right: [0, 0, -1], down: [0, -1, 0], letter: "R", colour: [0.9, 0.05, 0.05] },
  { axis: [-1, 0, 0], right: [0, 0, 1], down: [0, -1, 0], letter: "L", colour: [0.05, 0.6, 0.6] },
  { axis: [0, 1, 0], right: [1, 0, 0], down: [0, 0, 1], letter: "P", colour: [0.05, 0.9, 0.05] },
  { axis: [0, -1, 0], right: [1, 0, 0], down: [0, 0, -1], letter: "G", colour: [0.6, 0.05, 0.6] },
  { axis: [0, 0, 1], right: [1, 0, 0], down: [0, -1, 0], letter: "F", colour: [0.05, 0.05, 0.9] },
  { axis: [0, 0, -1], right: [-1, 0, 0], down: [0, -1, 0], letter: "J", colour: [0.6, 0.6, 0.05] },
];
const LETTER_RADIANCE = [2, 2, 2];
const GLYPH_CELL = 0.18;

// Faces alone put almost nothing in the harmonics xy, yz and zx, whose signs would go untested.
// Three unequal components also tell those three apart.
const LAMP = { direction: [0.48, 0.6, 0.64], cosine: 0.96, radiance: [3, 2.5, 1.5] };

export const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/** The test environment's light from a unit direction, in the frame of docs/conventions.md. */
export function radiance(direction) {
  if (dot(direction, LAMP.direction) > LAMP.cosine) return LAMP.radiance;
  const face = FACES.reduce((a, b) => (dot(direction, a.axis) >= dot(direction, b.axis) ? a : b));
  const cell = GLYPH_CELL * dot(direction, face.axis);
  const column = Math.floor(dot(direction, face.right) / cell + 2.5);
  const row = Math.floor(dot(direction, face.down) / cell + 3.5);
  return GLYPHS[face.letter][row]?.[column] === "#" ? LETTER_RADIANCE : face.colour;
}

/** The unit direction of the point (u, v), each from -1 to 1, on a face of a cube. */
export function cubeDirection(face, u, v) {
  const { axis, right, down } = FACES[face];
  return axis.map((_, i) => (axis[i] + u * right[i] + v * down[i]) / Math.hypot(1, u, v));
}

function rgbe(colour) {
  const exponent = Math.floor(Math.log2(Math.max(...colour))) + 1;
  return [...colour.map((value) => Math.floor(value * 2 ** (8 - exponent))), exponent + 128];
}

function directionOf(x, y) {
  const polar = (Math.PI * (y + 0.5)) / HEIGHT;
  const azimuth = 2 * Math.PI * ((x + 0.5) / WIDTH - 0.5);
  const ring = Math.sin(polar);
  return [ring * Math.sin(azimuth), Math.cos(polar), ring * Math.cos(azimuth)];
}

// The run-length form, with literal runs only, is the one that every reader takes.
function scanline(y, light) {
  const texels = Array.from({ length: WIDTH }, (_, x) => rgbe(light(directionOf(x, y))));
  const bytes = [2, 2, WIDTH >> 8, WIDTH & 255];
  for (let channel = 0; channel < 4; channel++) {
    for (let x = 0; x < WIDTH; x += 128) {
      bytes.push(128, ...texels.slice(x, x + 128).map((texel) => texel[channel]));
    }
  }
  return Buffer.from(bytes);
}

/** A quarter of that, and a sun of 1 degree in radius that lies on no plane of symmetry. */
export function sunnyRadiance(direction) {
  if (dot(direction, [-0.64, 0.48, 0.6]) > Math.cos(Math.PI / 180)) return [8192, 6144, 4096];
  return radiance(direction).map((value) => value / 4);
}

/** The irradiance of the panorama's texels for each normal, by summing all of them. */
export function irradiances(light, normals) {
  const sums = normals.map(() => [0, 0, 0]);
  for (let y = 0; y < HEIGHT; y++) {
    const [top, bottom] = [y, y + 1].map((row) => Math.cos((Math.PI * row) / HEIGHT));
    for (let x = 0; x < WIDTH; x++) {
      const direction = directionOf(x, y);
      const colour = light(direction);
      normals.forEach((normal, i) => {
        const weight = (Math.max(dot(normal, direction), 0) * (top - bottom) * 2 * Math.PI) / WIDTH;
        for (let c = 0; c < 3; c++) sums[i][c] += weight * colour[c];
      });
    }
  }
  return sums;
}

/** Writes a Radiance panorama: by default, a colour and a bright letter for each of six directions. */
export function writePanorama(path, light = radiance) {
  const header = Buffer.from(`#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y ${HEIGHT} +X ${WIDTH}\n`);
  const rows = Array.from({ length: HEIGHT }, (_, y) => scanline(y, light));
  writeFileSync(path, Buffer.concat([header, ...rows]));
}
