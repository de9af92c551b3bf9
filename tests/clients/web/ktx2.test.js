import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { decompress } from "fzstd";
import * as ktx from "ktx-parse";

import { FORMATS } from "./ktx2_formats.js";
import { cubeDirection, radiance } from "./panorama.js";
import { encodePng } from "./png.js";
import { pbrbake } from "./programs.js";
import { createWorkspace, PANORAMA } from "./workspace.js";

const folder = createWorkspace();

// Not square, and its smaller levels end in partial blocks.
const PICTURE = { width: 24, height: 12 };
const rgba = Buffer.alloc(4 * PICTURE.width * PICTURE.height).map((_, i) =>
  i % 4 === 3 ? 255 : (7 * i) % 251,
);
writeFileSync(join(folder, "picture.png"), encodePng({ ...PICTURE, rgba }));

// The copy starts at offset 0 of its buffer, so that a level's byteOffset is its place in the file.
const parse = (name) => ktx.read(new Uint8Array(readFileSync(join(folder, name))));

function bake(name, ...words) {
  pbrbake(folder, ...words, "-o", name);
  return parse(name);
}

const isZstd = (file) => file.supercompressionScheme === ktx.KHR_SUPERCOMPRESSION_ZSTD;

function texels(file) {
  return file.levels.map(({ levelData }) => (isZstd(file) ? decompress(levelData) : levelData));
}

function assertDescriptor(file, format) {
  assert.equal(file.vkFormat, format.vkFormat);
  assert.equal(file.typeSize, format.typeSize);
  const { colorPrimaries, ...descriptor } = file.dataFormatDescriptor[0];
  assert.ok(
    [ktx.KHR_DF_PRIMARIES_BT709, ktx.KHR_DF_PRIMARIES_UNSPECIFIED].includes(colorPrimaries),
  );
  assert.deepEqual(descriptor, {
    vendorId: ktx.KHR_DF_VENDORID_KHRONOS,
    descriptorType: ktx.KHR_DF_KHR_DESCRIPTORTYPE_BASICFORMAT,
    versionNumber: ktx.KHR_DF_VERSION,
    colorModel: format.model,
    transferFunction: format.srgb ? ktx.KHR_DF_TRANSFER_SRGB : ktx.KHR_DF_TRANSFER_LINEAR,
    flags: ktx.KHR_DF_FLAG_ALPHA_STRAIGHT,
    texelBlockDimension: [...format.blockSize.map((side) => side - 1), 0, 0],
    // Since revision 4 of KTX 2.0, supercompression no longer sets this to 0.
    bytesPlane: [format.blockBytes, 0, 0, 0, 0, 0, 0, 0],
    samples: format.samples,
  });
}

function assertLevels(file, format) {
  assert.ok(file.levelCount >= 1, "a level count of 0 asks the loader to make the levels");
  assert.ok(2 ** (file.levelCount - 1) <= Math.max(file.pixelWidth, file.pixelHeight));
  for (const [level, bytes] of texels(file).entries()) {
    const { levelData, uncompressedByteLength } = file.levels[level];
    const atLevel = (size) => Math.max(1, size >> level);
    const blocks = (size, axis) => Math.ceil(atLevel(size) / format.blockSize[axis]);
    const faceBytes = blocks(file.pixelWidth, 0) * blocks(file.pixelHeight, 1) * format.blockBytes;
    const faces = file.faceCount * Math.max(1, file.layerCount) * atLevel(file.pixelDepth);
    assert.equal(bytes.length, faces * faceBytes, `bytes of level ${level}`);
    assert.equal(uncompressedByteLength, bytes.length, `stated length of level ${level}`);
    if (!isZstd(file)) {
      assert.equal(levelData.byteOffset % format.blockBytes, 0, `alignment of level ${level}`);
    }
    if (level > 0) {
      const end = levelData.byteOffset + levelData.length;
      assert.ok(end <= file.levels[level - 1].levelData.byteOffset, "smaller levels come first");
    }
  }
}

function assertWellFormed(file, format, { faces, zstd, layers = 0, depth = 0 }) {
  const scheme = zstd ? ktx.KHR_SUPERCOMPRESSION_ZSTD : ktx.KHR_SUPERCOMPRESSION_NONE;
  assert.equal(file.supercompressionScheme, scheme);
  assert.deepEqual([file.pixelDepth, file.layerCount, file.faceCount], [depth, layers, faces]);
  assertDescriptor(file, format);
  assertLevels(file, format);
  const keys = Object.keys(file.keyValue);
  assert.deepEqual(keys, [...keys].sort(), "keys are in order of code point");
}

function assertRecord(file, ...words) {
  assert.ok(file.keyValue.pbrbake, "the key pbrbake is missing");
  const record = Buffer.from(file.keyValue.pbrbake).toString().split(/[ \0]/);
  for (const word of words) assert.ok(record.includes(word), `${word} is not in ${record}`);
}

function readRgb9e5(bytes, texel) {
  const word = bytes.readUInt32LE(4 * texel);
  return [0, 9, 18].map((shift) => ((word >>> shift) & 511) * 2 ** ((word >>> 27) - 24));
}

// Right for the positive, normal numbers that the panorama holds.
function readRgba16f(bytes, texel) {
  const halves = [0, 2, 4].map((offset) => bytes.readUInt16LE(8 * texel + offset));
  return halves.map((half) => (1 + (half & 1023) / 1024) * 2 ** ((half >> 10) - 15));
}

/** The share of level 0's texels that hold the light which `expected` gives for their direction. */
function shareInPlace(file, readTexel, expected) {
  const bytes = Buffer.from(texels(file)[0]);
  const size = file.pixelWidth;
  const centre = (index) => (2 * (index % size) + 1) / size - 1;
  let right = 0;
  for (let texel = 0; texel < 6 * size * size; texel++) {
    const row = Math.floor(texel / size);
    const light = expected(cubeDirection(Math.floor(row / size), centre(texel), centre(row)));
    if (readTexel(bytes, texel).every((value, i) => Math.abs(value - light[i]) < 0.02)) right++;
  }
  return right / (6 * size * size);
}

// The 1.9 % of texels on an outline hold a mixture. One flipped face costs a further 1 to 6 %.
const IN_PLACE = 0.978;

for (const [name, format] of Object.entries(FORMATS)) {
  test(`a cube in ${name} parses, with the same texels with and without zstd`, () => {
    const words = ["prefilter", PANORAMA, "--size", "16", "--format", name, "--clip"];
    // Without it, ASTC would turn to HDR.
    if (format.srgb && name.startsWith("astc")) words.push("--range-scale", "8");
    const packed = bake(`${name}_zstd.ktx2`, ...words);
    const plain = bake(`${name}.ktx2`, ...words, "--zstd", "0");
    for (const file of [packed, plain]) {
      assertWellFormed(file, format, { faces: 6, zstd: file === packed });
      assert.deepEqual([file.pixelWidth, file.pixelHeight, file.levelCount], [16, 16, 5]);
      assertRecord(file, "size=16", "levels=5");
    }
    assert.deepEqual(texels(packed), texels(plain));
  });

  test(`a picture in ${name} parses`, () => {
    const file = bake(`picture_${name}.ktx2`, "compress", "picture.png", "--format", name);
    assertWellFormed(file, format, { faces: 1, zstd: true });
    assert.deepEqual({ width: file.pixelWidth, height: file.pixelHeight }, PICTURE);
  });
}

test("each level of an array is its layers in order, and a volume's depth halves", () => {
  pbrbake(folder, "compress", "picture.png", "--flip-rows", "--format", "rgba8", "-o", "other.dds");
  for (const angle of ["0", "90"]) {
    pbrbake(folder, "prefilter", PANORAMA, "--size", "8", "--rotate", angle, "-o", `${angle}.dds`);
  }
  const bc7 = ["--format", "bc7", "--range-scale", "8"];
  for (const [faces, inputs] of [
    [1, ["picture.png", "other.dds"]],
    [6, ["0.dds", "90.dds"]],
  ]) {
    const array = bake("array.ktx2", "assemble", ...inputs, ...bc7);
    assertWellFormed(array, FORMATS.bc7, { faces, zstd: true, layers: 2 });
    const layers = inputs.map((input) => texels(bake("layer.ktx2", "compress", input, ...bc7)));
    for (const [level, bytes] of texels(array).entries()) {
      assert.deepEqual(Buffer.from(bytes), Buffer.concat(layers.map((layer) => layer[level])));
    }
  }
  const volume = bake("volume.ktx2", "assemble", ...Array(5).fill("picture.png"), "--volume", ...bc7);
  assertWellFormed(volume, FORMATS.bc7, { faces: 1, zstd: true, depth: 5 });
});

test("the Bevy preset gives a specular and a diffuse cube in RGB9E5 with zstd", () => {
  const specular = bake("bevy.ktx2", "prefilter", PANORAMA, "--preset", "bevy");
  for (const file of [specular, parse("bevy_diffuse.ktx2")]) {
    assertWellFormed(file, FORMATS.rgb9e5, { faces: 6, zstd: true });
    assert.equal(file.pixelWidth, file.pixelHeight);
  }
  assert.deepEqual([specular.pixelWidth, specular.levelCount], [256, 6]);
  assertRecord(specular, "lobe=ggx", "ramp=linear");
  const share = shareInPlace(specular, readRgb9e5, radiance);
  assert.ok(share > IN_PLACE, `only ${share} of the texels are in place`);
});

test("the glTF preset gives plain RGBA16F cubes, with the panorama laid out by atan2(z, x)", () => {
  const specular = bake("gltf.ktx2", "prefilter", PANORAMA, "--preset", "gltf");
  for (const file of [specular, parse("gltf_diffuse.ktx2")]) {
    assertWellFormed(file, FORMATS.rgba16f, { faces: 6, zstd: false });
  }
  assert.deepEqual([specular.pixelWidth, specular.levelCount], [256, 5]);
  assertRecord(specular, "lobe=ggx", "ramp=linear");
  const share = shareInPlace(specular, readRgba16f, ([x, y, z]) => radiance([z, y, x]));
  assert.ok(share > IN_PLACE, `only ${share} of the texels are in place`);
});

test("a grading volume has 64 slices, with each colour where the shader reads it", () => {
  pbrbake(folder, "grade", "--neutral", "-o", "neutral.png");
  const file = bake("grade.ktx2", "grade", "neutral.png");
  assert.deepEqual([file.pixelWidth, file.pixelHeight, file.pixelDepth], [16, 16, 64]);
  assert.equal(file.vkFormat, ktx.VK_FORMAT_R8G8B8A8_UNORM);
  const start = 4 * (3 + 16 * (6 + 16 * (15 + 16 * 2)));
  assert.deepEqual([...texels(file)[0].subarray(start, start + 3)], [51, 102, 255]);
});

test("a distance field is a volume of signed floats", () => {
  const corners = "v 0 0 0\nv 4 0 0\nv 0 4 0\nv 0 0 2\n";
  writeFileSync(join(folder, "wedge.obj"), `${corners}f 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n`);
  const file = bake("field.ktx2", "field", "wedge.obj", "--size", "12", "--precision", "full");
  assert.deepEqual([file.pixelWidth, file.pixelHeight, file.pixelDepth], [12, 12, 8]);
  assert.equal(file.vkFormat, ktx.VK_FORMAT_R32_SFLOAT);
  const at = (x, y, z) => Buffer.from(texels(file)[0]).readFloatLE(4 * (x + 12 * (y + 12 * z)));
  assert.deepEqual([at(3, 3, 2), at(3, 3, 0)], [-0.25, 0.75]);
});
