import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";

import { writePanorama } from "./panorama.js";

export const PANORAMA = "labelled.hdr";

/** Makes a temporary folder that holds PANORAMA and lasts until the process exits. */
export function createWorkspace() {
  const folder = mkdtempSync(join(tmpdir(), "pbrbake-web-"));
  process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
  writePanorama(join(folder, PANORAMA));
  return folder;
}
