import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, join, resolve } from "node:path";
import { env } from "node:process";

/** The full path of a program. Throws if it is missing, so that no test passes by being skipped. */
export function findOnPath(name, debianPackage) {
  const path = (env.PATH ?? "")
    .split(delimiter)
    .map((folder) => resolve(folder, name))
    .find(existsSync);
  if (!path) throw new Error(`${name} is not on PATH. On Debian, install ${debianPackage}.`);
  return path;
}

/** Runs the program under test in `folder`. Returns its output, and throws if it fails. */
export function pbrbake(folder, ...words) {
  if (!env.PBRBAKE) throw new Error("PBRBAKE is not set. Set it to the path of the program.");
  return execFileSync(resolve(env.PBRBAKE), words, { cwd: folder, stdio: "pipe", maxBuffer: 2 ** 28 }).toString();
}

/** Bakes `panorama` with cmgen's defaults, and returns the two files' names within `folder`. */
export function cmgen(folder, panorama) {
  const words = ["--quiet", "--format=ktx", "--deploy=cmgen", panorama];
  execFileSync(findOnPath("cmgen", "libfilament-tools"), words, { cwd: folder, stdio: "pipe" });
  return { ibl: join("cmgen", "cmgen_ibl.ktx"), skybox: join("cmgen", "cmgen_skybox.ktx") };
}

/** What `pbrbake lint` makes of these words, as JSON. Faults in the maps are no failure. */
export function lintReport(folder, ...words) {
  try {
    return JSON.parse(pbrbake(folder, "lint", ...words, "--report", "json"));
  } catch (error) {
    if (error.status !== 1) throw error;
    return JSON.parse(error.stdout);
  }
}

/** Runs OpenImageIO's tool, which writes the formats that the tests cannot. */
export function oiiotool(folder, ...words) {
  execFileSync(findOnPath("oiiotool", "openimageio-tools"), words, { cwd: folder, stdio: "pipe" });
}
