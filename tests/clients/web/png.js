import { Buffer } from "node:buffer";
import { deflateSync } from "node:zlib";

const SIGNATURE = Buffer.from("\x89PNG\r\n\x1a\n", "latin1");

// zlib.crc32 came after Node 18.
function crc32(bytes) {
  let crc = ~0;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  }
  return ~crc >>> 0;
}

function bigEndian(value) {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);
  return bytes;
}

function chunk(type, data) {
  const body = Buffer.concat([Buffer.from(type), data]);
  return Buffer.concat([bigEndian(data.length), body, bigEndian(crc32(body))]);
}

/** Encodes 8-bit RGBA, with row 0 on top. */
export function encodePng({ width, height, rgba }) {
  const header = Buffer.concat([bigEndian(width), bigEndian(height), Buffer.of(8, 6, 0, 0, 0)]);
  const rows = Array.from({ length: height }, (_, y) => [
    Buffer.of(0),
    rgba.subarray(4 * width * y, 4 * width * (y + 1)),
  ]);
  return Buffer.concat([
    SIGNATURE,
    chunk("IHDR", header),
    chunk("IDAT", deflateSync(Buffer.concat(rows.flat()))),
    chunk("IEND", Buffer.alloc(0)),
  ]);
}
