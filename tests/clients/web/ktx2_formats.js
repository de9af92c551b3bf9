// What the Vulkan and Khronos Data Format specifications give for each `--format`.

const MODEL = { rgbsda: 1, bc1: 128, bc3: 130, bc4: 131, bc5: 132, bc6h: 133, bc7: 134, astc: 162, uastcHdr: 167 };
const [RED, GREEN, BLUE, ALPHA] = [0, 1, 2, 15];
const [LINEAR, EXPONENT, SIGNED, FLOAT] = [0x10, 0x20, 0x40, 0x80];

// The bits of 1.0f and -1.0f, as ktx-parse gives them.
const ONE = 0x3f800000;
const MINUS_ONE = 0xbf800000 | 0;

const sample = (channelType, bitOffset, bits, sampleLower, sampleUpper) => ({
  bitOffset,
  bitLength: bits - 1,
  channelType,
  samplePosition: [0, 0, 0, 0],
  sampleLower,
  sampleUpper,
});

const floats = (bits) =>
  [RED, GREEN, BLUE, ALPHA].map((channel, i) =>
    sample(channel | FLOAT | SIGNED, i * bits, bits, MINUS_ONE, ONE),
  );
const bytes = (alpha) =>
  [RED, GREEN, BLUE, alpha].map((channel, i) => sample(channel, 8 * i, 8, 0, 255));
const smallFloats = [RED, GREEN, BLUE].map((channel, i) =>
  sample(channel | FLOAT, 11 * i, channel === BLUE ? 10 : 11, 0, ONE),
);
// 8448 is what Khronos's own tools write.
const sharedExponent = [RED, GREEN, BLUE].flatMap((channel, i) => [
  sample(channel, 9 * i, 9, 0, 8448),
  sample(channel | EXPONENT, 27, 5, 15, 31),
]);
const halves = (...channels) =>
  channels.map((channel, i) => sample(channel, 64 * i, 64, 0, 0xffffffff));

function texel(vkFormat, typeSize, blockBytes, samples) {
  return { vkFormat, typeSize, model: MODEL.rgbsda, blockSize: [1, 1], blockBytes, samples };
}

function block(vkFormat, model, blockBytes, samples, blockSize = [4, 4]) {
  return { vkFormat, typeSize: 1, model, blockSize, blockBytes, samples };
}

const unsignedBlock = [sample(0, 0, 128, 0, 0xffffffff)];
const signedBlock = [sample(FLOAT | SIGNED, 0, 128, MINUS_ONE, ONE)];

export const FORMATS = {
  rgba16f: texel(97, 2, 8, floats(16)),
  rgba32f: texel(109, 4, 16, floats(32)),
  r11g11b10f: texel(122, 4, 4, smallFloats),
  rgb9e5: texel(123, 4, 4, sharedExponent),
  rgbm: texel(37, 1, 4, bytes(ALPHA)),
  rgba8: { ...texel(43, 1, 4, bytes(ALPHA | LINEAR)), srgb: true },
  bc1: { ...block(132, MODEL.bc1, 8, halves(0)), srgb: true },
  bc3: { ...block(138, MODEL.bc3, 16, halves(ALPHA | LINEAR, 0)), srgb: true },
  bc4: block(139, MODEL.bc4, 8, halves(RED)),
  bc5: block(141, MODEL.bc5, 16, halves(RED, GREEN)),
  bc6h: block(143, MODEL.bc6h, 16, [sample(FLOAT, 0, 128, 0, ONE)]),
  "bc6h-signed": block(144, MODEL.bc6h, 16, signedBlock),
  bc7: { ...block(146, MODEL.bc7, 16, unsignedBlock), srgb: true },
  "uastc-hdr": block(1000066000, MODEL.uastcHdr, 16, [sample(FLOAT, 0, 128, 0, ONE)]),
  astc4x4: { ...block(158, MODEL.astc, 16, unsignedBlock), srgb: true },
  astc10x6: { ...block(176, MODEL.astc, 16, unsignedBlock, [10, 6]), srgb: true },
  "astc6x5-hdr": block(1000066003, MODEL.astc, 16, signedBlock, [6, 5]),
  "astc12x12-hdr": block(1000066013, MODEL.astc, 16, signedBlock, [12, 12]),
};
