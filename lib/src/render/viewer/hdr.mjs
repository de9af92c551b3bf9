// Reads Radiance's .hdr files.

/** @typedef {{width: number, height: number, rgb: Float32Array}} Panorama */

const MOST_HDR_WIDTH = 16384;
/** Wider panoramas are averaged down while they are read. */
const PANORAMA_WIDTH = 2048;

/**
 * Reads one row as RGBE.
 * @param {Uint8Array} bytes @param {number} from @param {Uint8Array} row @returns {number} Where the next starts.
 */
function readRgbeRow(bytes, from, row) {
  const width = row.length / 4;
  if (bytes[from] !== 2 || bytes[from + 1] !== 2 || ((bytes[from + 2] << 8) | bytes[from + 3]) !== width) {
    row.set(bytes.subarray(from, from + row.length));
    return from + row.length;
  }
  from += 4;
  for (let c = 0; c < 4; c++) {
    for (let x = 0; x < width; ) {
      const head = bytes[from++];
      const end = x + (head > 128 ? head - 128 : head);
      if (!head || end > width) throw new Error("it is damaged or cut off");
      for (; x < end; x++) row[4 * x + c] = head > 128 ? bytes[from] : bytes[from++];
      if (head > 128) from++;
    }
  }
  return from;
}

/** @param {Uint8Array} bytes @returns {Panorama} */
export function decodeHdr(bytes) {
  const header = new TextDecoder("latin1").decode(bytes.subarray(0, 16384)).match(/^#\?[^]*?\r?\n\r?\n([-+])Y (\d+) \+X (\d+)\r?\n/);
  if (!header || /FORMAT=32-bit_rle_xyze/.test(header[0])) throw new Error("it is no Radiance file of RGB");
  const [fullWidth, fullHeight] = [Number(header[3]), Number(header[2])];
  if (fullHeight === 0 || Math.abs(fullWidth - 2 * fullHeight) > 1)
    throw new Error(`it is ${fullWidth}×${fullHeight}, and a panorama is twice as wide as it is high`);
  if (fullWidth > MOST_HDR_WIDTH) throw new Error(`it is wider than ${MOST_HDR_WIDTH} px`);
  const step = Math.ceil(fullWidth / PANORAMA_WIDTH);
  const [width, height] = [Math.floor(fullWidth / step), Math.floor(fullHeight / step)];
  const rgb = new Float32Array(3 * width * height);
  const counts = new Uint16Array(width * height);
  const scales = Float64Array.from({ length: 256 }, (_, exponent) => exponent && 2 ** (exponent - 136));
  const row = new Uint8Array(4 * fullWidth);
  for (let y = 0, from = header[0].length; y < fullHeight; y++) {
    from = readRgbeRow(bytes, from, row);
    if (from > bytes.length) throw new Error("it is cut off");
    const start = Math.floor(((header[1] === "-" ? y : fullHeight - 1 - y) * height) / fullHeight) * width;
    for (let x = 0; x < fullWidth; x++) {
      const at = start + Math.floor((x * width) / fullWidth);
      for (let c = 0; c < 3; c++) rgb[3 * at + c] += row[4 * x + c] * scales[row[4 * x + 3]];
      counts[at]++;
    }
  }
  for (let at = 0; at < rgb.length; at++) rgb[at] /= counts[Math.floor(at / 3)];
  return { width, height, rgb };
}
