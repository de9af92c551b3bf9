// Our UASTC HDR in the Basis Universal transcoder that three.js comes with.

import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import process from "node:process";
import { test } from "node:test";
import { runInNewContext } from "node:vm";

import { decompress } from "fzstd";
import * as ktx from "ktx-parse";
import { DataUtils } from "three";

import { pbrbake } from "./programs.js";
import { createWorkspace, PANORAMA } from "./workspace.js";

const TARGET = { bc6h: 22, astc: 23, halves: 25 };
const folder = createWorkspace();

const read = (name) => readFileSync(new URL(`node_modules/three/examples/jsm/libs/basis/${name}`, import.meta.url));
const scope = { require: createRequire(import.meta.url), process, __dirname: folder, __filename: "", console };
const start = runInNewContext(`${read("basis_transcoder.js")}; BASIS`, { ...scope, TextDecoder, Uint8Array });
const basis = await start({ wasmBinary: read("basis_transcoder.wasm") });
basis.initializeBasis();

/** Each level's layers and faces, one after another. */
function transcode(name, target) {
  const file = new basis.KTX2File(new Uint8Array(readFileSync(join(folder, name))));
  assert.ok(file.isValid() && file.isHDR() && file.startTranscoding());
  const faces = file.getFaces();
  return Array.from({ length: file.getLevels() }, (_, level) =>
    Buffer.concat(
      Array.from({ length: (file.getLayers() || 1) * faces }, (_, i) => {
        const place = [level, Math.floor(i / faces), i % faces];
        const bytes = new Uint8Array(file.getImageTranscodedSizeInBytes(...place, target));
        assert.ok(file.transcodeImage(bytes, ...place, target, 0, -1, -1), `level ${level} of ${name}`);
        return bytes;
      }),
    ),
  );
}

const parse = (name) => ktx.read(new Uint8Array(readFileSync(join(folder, name))));
const levelsOf = (name) => parse(name).levels.map(({ levelData }) => Buffer.from(decompress(levelData)));

function decoded(name) {
  pbrbake(folder, "convert", name, "-o", "halves.ktx2", "--format", "rgba16f");
  return levelsOf("halves.ktx2");
}

// Noise whose contrast grows from left to right, and whose light runs from black to beyond halves.
const values = new Float32Array(3 * 256 * 192).map((_, i) => {
  const [x, y] = [Math.floor(i / 3) % 256, Math.floor(i / 768)];
  const random = (seed) => (Math.imul(seed * seed + 7 * seed, 2654435761) >>> 0) / 2 ** 32 - 0.5;
  const grain = random(Math.floor(i / 3)) + random(i) * ((y % 16) / 16);
  return 2 ** (y / 4.5 - 25 + 2 ** (x / 24 - 6) * grain);
});
writeFileSync(join(folder, "noise.pfm"), Buffer.concat([Buffer.from("PF\n256 192\n-1\n"), Buffer.from(values.buffer)]));

for (const [kind, ...words] of [
  ["noise", "compress", "noise.pfm", "--clip", "--quality", "best"],
  ["a cube", "prefilter", PANORAMA, "--preset", "threejs", "--size", "32"],
  ["an array", "assemble", "noise.pfm", "noise.pfm", "--clip"],
]) {
  test(`the transcoder takes every block of ${kind} to each target, and decodes it as we do`, () => {
    pbrbake(folder, ...words, "--format", "uastc-hdr", "-o", "a.ktx2");
    assert.deepEqual(transcode("a.ktx2", TARGET.astc), levelsOf("a.ktx2"));
    assert.equal(transcode("a.ktx2", TARGET.bc6h)[0].length, levelsOf("a.ktx2")[0].length);
    const ours = decoded("a.ktx2");
    assert.ok(transcode("a.ktx2", TARGET.halves).every((level, i) => level.equals(ours[i])));
  });
}

test("an atlas that is transcoded to BC6H keeps its texels", () => {
  const words = ["prefilter", PANORAMA, "--preset", "threejs-cubeuv", "--size", "128"];
  pbrbake(folder, ...words, "--format", "uastc-hdr", "-o", "a.ktx2");
  pbrbake(folder, ...words, "--format", "bc6h", "--zstd", "0", "-o", "b.ktx2");
  const plain = readFileSync(join(folder, "b.ktx2"));
  const [blocks] = transcode("a.ktx2", TARGET.bc6h);
  writeFileSync(join(folder, "b.ktx2"), Buffer.concat([plain.subarray(0, -blocks.length), blocks]));
  const [[ours], [theirs]] = [decoded("a.ktx2"), decoded("b.ktx2")];
  let squares = 0;
  for (let at = 0; at < ours.length; at += 2) {
    const [a, b] = [ours, theirs].map((bytes) => DataUtils.fromHalfFloat(bytes.readUInt16LE(at)));
    squares += ((a - b) / (a + 0.01)) ** 2;
  }
  assert.ok(Math.sqrt(squares / (ours.length / 2)) < 0.02);
});
