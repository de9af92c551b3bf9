// three.js's loaders on our files. They parse without a browser.

import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import * as THREE from "three";
import { DDSLoader } from "three/addons/loaders/DDSLoader.js";
import { KTX2Loader } from "three/addons/loaders/KTX2Loader.js";
import { KTXLoader } from "three/addons/loaders/KTXLoader.js";

import { encodePng } from "./png.js";
import { pbrbake } from "./programs.js";
import { createWorkspace, PANORAMA } from "./workspace.js";

const folder = createWorkspace();

const SIZE = { width: 24, height: 12 };
const slices = [3, 5, 7].map((step) => {
  const rgba = Buffer.alloc(4 * SIZE.width * SIZE.height).map((_, i) => (step * i) % 251);
  writeFileSync(join(folder, `${step}.png`), encodePng({ ...SIZE, rgba }));
  return rgba;
});

function bake(name, ...words) {
  pbrbake(folder, ...words, "-o", name);
  return new Uint8Array(readFileSync(join(folder, name))).buffer;
}

function loadKtx2(...words) {
  const loader = new KTX2Loader().detectSupport({ isWebGPURenderer: true, hasFeature: () => true });
  return new Promise((resolve, reject) => loader.parse(bake("a.ktx2", ...words), resolve, reject));
}

const sizesOf = (mipmaps) => mipmaps.map(({ width, data }) => [width, data.byteLength]);
const bytesOf = ({ data }) => Buffer.from(data.buffer, data.byteOffset, data.byteLength);

for (const [format, constant, levelBytes] of [
  ["bc7", THREE.RGBA_BPTC_Format, [288, 96, 32, 16, 16]],
  ["astc4x4", THREE.RGBA_ASTC_4x4_Format, [288, 96, 32, 16, 16]],
  ["astc6x6", THREE.RGBA_ASTC_6x6_Format, [128, 32, 16, 16, 16]],
]) {
  test(`KTX2Loader and KTXLoader find the same blocks of ${format}`, async () => {
    const words = ["compress", "3.png", "--format", format];
    const texture = await loadKtx2(...words);
    assert.deepEqual([texture.format, texture.colorSpace], [constant, THREE.SRGBColorSpace]);
    const expected = levelBytes.map((bytes, level) => [SIZE.width >> level, bytes]);
    assert.deepEqual(sizesOf(texture.mipmaps), expected);
    const older = new KTXLoader().parse(bake("a.ktx", ...words), true);
    assert.deepEqual(older.mipmaps.map(bytesOf), texture.mipmaps.map(bytesOf));
  });
}

test("KTX2Loader takes a prefiltered cube in HDR ASTC", async () => {
  const cube = await loadKtx2("prefilter", PANORAMA, "--size", "8", "--format", "astc4x4-hdr");
  assert.ok(cube.isCompressedCubeTexture);
  assert.deepEqual([cube.format, cube.type], [THREE.RGBA_ASTC_4x4_Format, THREE.HalfFloatType]);
  assert.deepEqual(sizesOf(cube.image[5].mipmaps), [8, 4, 2, 1].map((size) => [size, size > 4 ? 64 : 16]));
});

test("KTX2Loader takes a volume, with the texels of its pictures", async () => {
  const volume = await loadKtx2("assemble", "3.png", "5.png", "7.png", "--volume", "--format", "rgba8");
  assert.ok(volume.isData3DTexture);
  assert.equal(volume.image.depth, 3);
  assert.deepEqual(bytesOf(volume.image), Buffer.concat(slices));
});

test("DDSLoader takes signed BC6H", () => {
  const file = bake("a.dds", "compress", "3.png", "--format", "bc6h-signed");
  const { format, mipmaps } = new DDSLoader().parse(file, true);
  assert.equal(format, THREE.RGB_BPTC_SIGNED_Format);
  assert.deepEqual(sizesOf(mipmaps).slice(0, 2), [
    [24, 288],
    [12, 96],
  ]);
});
