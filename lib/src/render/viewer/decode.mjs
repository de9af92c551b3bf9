// Turns picture files into texels, with the values that they store.

/** @import {Texels} from "./texels.mjs" */
import { endingOf } from "./names.mjs";
import { MOST_SIDE } from "./texels.mjs";
import { decodeTga } from "./tga.mjs";

/** @type {WebGL2RenderingContext | null} */
let reader = null;

/** @param {string} base64 @returns {Blob} */
export function blobOf(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new Blob([bytes]);
}

/** @param {Blob} blob @returns {Promise<ImageBitmap>} */
export function bitmapOf(blob) {
  return createImageBitmap(blob, { colorSpaceConversion: "none", premultiplyAlpha: "none" });
}

/** A 2D canvas would multiply the colours by alpha, which often holds another map. @param {ImageBitmap} bitmap @returns {Texels} */
function texelsOfBitmap(bitmap) {
  if (!reader || reader.isContextLost()) reader = document.createElement("canvas").getContext("webgl2");
  const gl = reader;
  if (!gl) throw new Error("this browser has no WebGL 2");
  const { width, height } = bitmap;
  const most = Math.min(MOST_SIDE, gl.getParameter(gl.MAX_TEXTURE_SIZE));
  if (Math.max(width, height) > most) throw new Error(`it is larger than ${most} px`);
  const [texture, framebuffer] = [gl.createTexture(), gl.createFramebuffer()];
  gl.bindTexture(gl.TEXTURE_2D, texture);
  gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA8, gl.RGBA, gl.UNSIGNED_BYTE, bitmap);
  gl.bindFramebuffer(gl.FRAMEBUFFER, framebuffer);
  gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, texture, 0);
  const rgba = new Uint8Array(4 * width * height);
  gl.readPixels(0, 0, width, height, gl.RGBA, gl.UNSIGNED_BYTE, rgba);
  gl.deleteFramebuffer(framebuffer);
  gl.deleteTexture(texture);
  if (gl.getError() !== gl.NO_ERROR) throw new Error("this computer has too little memory for it");
  return { width, height, rgba };
}

/** Browsers turn a JPEG as its Exif says, and engines do not. @param {Blob} blob @returns {Promise<Blob>} With that hidden. */
async function unturned(blob) {
  const start = new TextDecoder("latin1").decode(await blob.slice(0, 1 << 17).arrayBuffer());
  const at = start.startsWith("\xff\xd8") ? start.indexOf("Exif\0\0") : -1;
  return at < 0 ? blob : new Blob([blob.slice(0, at), "None", blob.slice(at + 4)]);
}

/** @param {Blob} blob @param {string} name @returns {Promise<Texels>} Its errors are clauses, such as "it is cut off". */
export async function decodePicture(blob, name) {
  const ending = endingOf(name);
  if (ending === ".tga") return decodeTga(new Uint8Array(await blob.arrayBuffer()));
  const bitmap = await unturned(blob).then(bitmapOf).catch(() => {
    const known = [".png", ".jpg", ".jpeg"].includes(ending);
    throw new Error(known ? "it is damaged, or has changed since it was opened" : "this page takes PNG, JPEG and TGA");
  });
  try {
    return texelsOfBitmap(bitmap);
  } finally {
    bitmap.close();
  }
}
