import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { describe, test } from "node:test";

import { groupByName } from "../../../lib/src/render/viewer/grouping.mjs";
import { settleMaterial } from "../../../lib/src/render/viewer/guesses.mjs";
import { decodeHdr } from "../../../lib/src/render/viewer/hdr.mjs";
import { decodeTga } from "../../../lib/src/render/viewer/tga.mjs";
import { encodePng } from "./png.js";
import { lintReport, oiiotool, pbrbake } from "./programs.js";
import { writeMap } from "./viewer_page.js";
import { createWorkspace } from "./workspace.js";

/** Whole numbers below `count`, the same in every run. */
function seededRandom() {
  let state = 1;
  return (count) => (state = (state * 48271) % 0x7fffffff) % count;
}

/** Texels of each kind by which a guess at a role is settled. */
const PICTURES = [
  (x, y) => [30 + 9 * x, 90, 20 * y, 255],
  (x, y) => [40 + x + y, 40 + x + y, 40 + x + y, 255],
  (x) => [...Array(3).fill(x < 4 ? 0 : 255), 255],
  (x, y) => [124 + x, 124 + y, 255, 255],
  (x, y) => [124 + x, 124 + y, 255, 60 + ((x * 5 + y * y) % 7) * 20],
  (x, y) => [200, 20 * x, 30, y < 3 ? 0 : 255],
  (x, y) => [20 * x, 128, 90, 125 + y],
].map((paint) => ({
  width: 8,
  height: 8,
  rgba: Uint8Array.from(Array.from({ length: 64 }, (_, at) => paint(at % 8, at >> 3)).flat()),
}));

describe("the viewer's modules", () => {
  const folder = createWorkspace();

  test("make of any names and texels the materials that lint does", () => {
    writeFileSync(join(folder, "pbrbake.toml"), 'normal_green = "down"\n[patterns]\n"*_paint" = "albedo"\n"*-wip.png" = "ignore"\n');
    pbrbake(folder, "preview", "-o", "page.html");
    const { naming, roles } = JSON.parse(readFileSync(join(folder, "page.html"), "utf8").match(/id="content">(.*)<\/script>/)[1]);
    const random = seededRandom();
    const pick = (list) => list[random(list.length)];
    const listed = Object.values(naming.lists).flatMap((list) => list.split(" ")).filter((word) => !word.includes("."));
    const common = ["albedo", "base_color", "diffuse", "specular", "metal", "normal", "roughness", "gloss", "d", "m", "a", "paint"];
    const spellings = [(word) => word, (word) => word.toUpperCase(), (word) => word[0].toUpperCase() + word.slice(1)];
    const word = () => pick(spellings)(pick(pick([common, common, Object.keys(naming.words), listed])));
    const starts = ["rock", "T_Rock", "rock_01", "rock_red", "rock_shared", "rusty_metal", "béton", "a1b2c3d4e5_rock"];
    const ends = ["", "", "", "", "_2k", "_1024", ".1001", "_02", "_16bit", "_sRGB", "_dark", "-wip", "_2K_METALNESS"];
    const found = [];
    for (let set = 0; set < 1500; set++) {
      const pictures = new Map();
      const [usualStart, usualEnd] = [pick(starts), pick(ends)];
      for (let count = 1 + random(7); count > 0; count--) {
        const start = pick([usualStart, usualStart, pick(starts)]);
        const role = word();
        const middle = pick([`${start}_${role}`, `${start}_${role}`, `${start}-${role}`, start + role, `${role}_${start}`, start, role]);
        pictures.set(`${middle}${pick([usualEnd, usualEnd, pick(ends)])}.png`, { ...pick(PICTURES) });
      }
      mkdirSync(join(folder, `sets/${set}`), { recursive: true });
      for (const [name, texels] of pictures) writeFileSync(join(folder, `sets/${set}/${name}`), encodePng(texels));
      for (const material of groupByName(String(set), [...pictures.keys()], naming, roles).materials) {
        const maps = settleMaterial(material, pictures, naming).maps.map(
          ({ slot, label }) => `${slot.role}${slot.greenDown ? "-dx" : ""}${slot.channel === "rgb" ? "" : `:${slot.channel}`} ${label}`,
        );
        if (maps.length > 0) found.push(`${set} ${material.name}: ${maps.join(", ")}`);
      }
    }
    const roleOf = ({ role }) => role.match(/^[a-z]+/)[0];
    const expected = lintReport(folder, "sets").materials.map(({ name, maps }) => {
      // After the maps that it uses, lint lists those whose role another has taken.
      const used = maps.filter((map, i) => roleOf(map) === "opacity" || maps.map(roleOf).indexOf(roleOf(map)) === i);
      return `${maps[0].file.split("/")[1]} ${name}: ${used.map(({ role, file }) => `${role} ${basename(file)}`).join(", ")}`;
    });
    assert.ok(expected.length > 1000);
    assert.deepEqual(found.filter((line) => !expected.includes(line)).sort(), expected.filter((line) => !found.includes(line)).sort());
  });

  test("read or refuse any damaged TGA or .hdr, and never hang or crash", () => {
    writeMap(join(folder, "seed.png"), (x, y) => [x < 9 ? 9 : 9 * x, 20 * y, 7, 200], 16, 8);
    const random = seededRandom();
    for (const [name, read, values] of [["seed.tga", decodeTga, "rgba"], ["seed.hdr", decodeHdr, "rgb"]]) {
      oiiotool(folder, "seed.png", "--ch", "R,G,B", "-o", name);
      const seed = readFileSync(join(folder, name));
      const outcomes = { read: 0, refused: 0 };
      for (let turn = 0; turn < 20000; turn++) {
        const bytes = Buffer.from(seed.subarray(0, turn % 4 ? seed.length : random(seed.length)));
        for (let count = random(4); count > 0; count--) bytes[random(turn % 2 ? 24 : seed.length)] = random(turn % 3 ? 256 : 4);
        let picture;
        try {
          picture = read(bytes);
        } catch (error) {
          assert.match(error.message, /^its? /);
        }
        outcomes[picture ? "read" : "refused"]++;
        if (!picture) continue;
        assert.equal(picture[values].length, values.length * picture.width * picture.height);
        assert.ok(picture[values].every(Number.isFinite));
      }
      assert.ok(Math.min(outcomes.read, outcomes.refused) > 1000, JSON.stringify(outcomes));
    }
  });
});
