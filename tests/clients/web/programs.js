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
  return execFileSync(resolve(env.PBRBAKE), words, { cwd: folder, stdio: "pipe" }).toString();
}

/** Bakes `panorama` with cmgen's defaults, and returns the two files' names within `folder`. */
export function cmgen(folder, panorama) {
  const words = ["--quiet", "--format=ktx", "--deploy=cmgen", panorama];
  execFileSync(findOnPath("cmgen", "libfilament-tools"), words, { cwd: folder, stdio: "pipe" });
  return { ibl: join("cmgen", "cmgen_ibl.ktx"), skybox: join("cmgen", "cmgen_skybox.ktx") };
}
