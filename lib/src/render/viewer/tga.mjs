// Reads TGA, which browsers do not.

/** @import {Texels} from "./texels.mjs" */
import { MOST_SIDE } from "./texels.mjs";

const TGA_HEADER_BYTES = 18;
const [PALETTE, COLOUR, GREY] = [1, 2, 3];

/** @param {Uint8Array} bytes @param {number} at @param {number} size In bytes. @param {boolean} grey @param {boolean} alphaBit @returns {number} Red is the lowest byte. */
function tgaColour(bytes, at, size, grey, alphaBit) {
  if (grey || size === 1) return (bytes[at] * 0x010101) | ((size === 2 ? bytes[at + 1] : 255) << 24);
  if (size > 2) return bytes[at + 2] | (bytes[at + 1] << 8) | (bytes[at] << 16) | ((size === 4 ? bytes[at + 3] : 255) << 24);
  const word = bytes[at] | (bytes[at + 1] << 8);
  const widened = (/** @type {number} */ shift) => Math.floor((((word >> shift) & 31) * 255) / 31);
  return widened(10) | (widened(5) << 8) | (widened(0) << 16) | (alphaBit && word < 0x8000 ? 0 : 255 << 24);
}

/** Whether its fourth channel is no alpha: TGA 2.0 can say so, and old writers fill it with 0. @param {Uint8Array} bytes @param {Uint32Array} texels @returns {boolean} */
function deniesAlpha(bytes, texels) {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const hasFooter = bytes.length > 26 && new TextDecoder().decode(bytes.subarray(-18, -1)) === "TRUEVISION-XFILE.";
  const area = hasFooter ? view.getUint32(bytes.length - 26, true) : 0;
  const type = area >= TGA_HEADER_BYTES ? bytes[area + 494] : undefined;
  if (type === 0 || type === 1) return true;
  return type !== 3 && (bytes[17] & 15) <= 1 && texels.every((texel) => texel >>> 24 === 0);
}

/** @param {Uint8Array} bytes @returns {Texels} */
export function decodeTga(bytes) {
  const word = (/** @type {number} */ at) => bytes[at] | (bytes[at + 1] << 8);
  const [kind, packed, width, height] = [bytes[2] & ~8, (bytes[2] & 8) !== 0, word(12), word(14)];
  const [size, entrySize] = [Math.ceil(bytes[16] / 8), Math.ceil(bytes[7] / 8)];
  if (![PALETTE, COLOUR, GREY].includes(kind) || !(size >= 1 && size <= 4) || width * height === 0)
    throw new Error("it is no TGA file");
  if (Math.max(width, height) > MOST_SIDE) throw new Error(`it is larger than ${MOST_SIDE} px`);
  const palette = TGA_HEADER_BYTES + bytes[0];
  let from = palette + (bytes[1] ? word(5) * entrySize : 0);
  if (bytes.length < from + (width * height * size) / (packed ? 128 : 1)) throw new Error("it is cut off");
  const alphaBit = bytes[16] === 16 && (bytes[17] & 15) === 1;
  const nextColour = () => {
    const at = from;
    from += size;
    if (from > bytes.length) throw new Error("it is cut off");
    if (kind !== PALETTE) return tgaColour(bytes, at, size, kind === GREY, alphaBit);
    const index = (size === 1 ? bytes[at] : word(at)) - word(3);
    if (index < 0 || index >= word(5)) throw new Error("its palette is damaged");
    return tgaColour(bytes, palette + index * entrySize, entrySize, false, false);
  };
  const texels = new Uint32Array(width * height);
  for (let to = 0; to < texels.length; ) {
    const head = packed ? bytes[from++] : 0;
    const end = Math.min(packed ? to + (head & 127) + 1 : Infinity, texels.length);
    if (head > 127) texels.fill(nextColour(), to, end);
    else while (to < end) texels[to++] = nextColour();
    to = end;
  }
  if (deniesAlpha(bytes, texels)) texels.forEach((texel, at) => (texels[at] = texel | (255 << 24)));
  const fromBottom = (bytes[17] & 32) === 0;
  if (fromBottom) texels.reverse();
  if (fromBottom !== ((bytes[17] & 16) !== 0)) for (let y = 0; y < height; y++) texels.subarray(y * width, (y + 1) * width).reverse();
  return { width, height, rgba: new Uint8Array(texels.buffer) };
}
