// Judges a material, and paints its faults for the range views, as ../range_faults.cpp does.

/** @import {Finding, Rules} from "./content.mjs" */
/** @import {Verdict} from "./rules.mjs" */
/** @import {MapView, Texels} from "./texels.mjs" */
import { ClassifiedMaterial } from "./kinds.mjs";
import { checkMetallic, checkRanges } from "./rules.mjs";
import { codeOf, forEachUnder, resized, saturate } from "./texels.mjs";

const FAULTS_SIDE = 2048;
const SEVERITIES = ["off", "warning", "error"];

/** @param {Verdict} verdict @param {Rules} rules @returns {string} */
function severityOf({ rule, usual, doubted, fraction }, { limits, severities }) {
  const isLarge = fraction > limits.error_share || rule === "metallic-not-binary";
  const byShare = isLarge ? "error" : fraction > limits.warning_share ? "warning" : "off";
  const bounds = [byShare, severities[rule] ?? usual, doubted ? "warning" : "error"];
  return SEVERITIES[Math.min(...bounds.map((name) => SEVERITIES.indexOf(name)))];
}

/** @param {Verdict[]} verdicts @returns {Texels | null} In sRGB, the shares of faults under each texel. */
function paintShares(verdicts) {
  if (verdicts.length === 0) return null;
  const first = verdicts[0].faults;
  const step = Math.ceil(Math.max(first.width, first.height) / FAULTS_SIDE);
  const size = { width: Math.ceil(first.width / step), height: Math.ceil(first.height / step) };
  const rgba = new Uint8Array(4 * size.width * size.height).fill(255);
  for (const mark of [0, 1, 2]) {
    const shares = new Float32Array(size.width * size.height);
    for (const { faults } of verdicts.filter((verdict) => verdict.mark === mark)) {
      const fine = resized(faults, { width: Math.max(faults.width, size.width), height: Math.max(faults.height, size.height) });
      const weight = shares.length / fine.codes.length;
      forEachUnder(fine, size, (at, under) => (shares[under] += fine.codes[at] * weight));
    }
    for (let at = 0; at < shares.length; at++) rgba[4 * at + mark] = shares[at] && Math.round(codeOf(saturate(shares[at])));
  }
  return { ...size, rgba };
}

/**
 * @param {MapView[]} maps @param {string[]} missing The roles whose files cannot be read. @param {Rules} rules @param {string[]} excused
 * @returns {{findings: Finding[], faults: (Texels | null)[]}}
 */
export function findFaults(maps, missing, rules, excused) {
  const surface = new ClassifiedMaterial(maps, missing, rules.limits);
  const verdicts = [...checkRanges(surface, rules), ...checkMetallic(surface, rules)].filter(
    ({ rule, fraction }) => fraction > 0 && !excused.includes(rule) && rules.severities[rule] !== "off",
  );
  const inAlbedo = (/** @type {Verdict} */ { map }) => map.slot.role === "albedo";
  return {
    findings: verdicts
      .map((verdict) => ({ rule: verdict.rule, severity: severityOf(verdict, rules), label: verdict.map.label, message: verdict.message }))
      .filter(({ severity }) => severity !== "off"),
    // A metal's base colour is its F0 too.
    faults: [verdicts.filter(inAlbedo), verdicts.filter((one) => !inAlbedo(one) || one.mark === 2)].map(paintShares),
  };
}
