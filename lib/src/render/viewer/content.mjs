// The types of what ../html_page.cpp and ../studio_json.cpp store in the page.

/** @typedef {Record<string, number[]>} Uniforms */
/** @typedef {{size: number, levels: string[]}} StoredCube */
/** @typedef {{name: string, specular: StoredCube, diffuse: StoredCube, table: string, uniforms: Uniforms}} StoredEnvironment */
/** @typedef {{vertices: string, triangles: string, places: string}} StoredPiece */
/** @typedef {{pieces: StoredPiece[], doubleSided: boolean, uniforms: Uniforms}} StoredMesh */
/** @typedef {{rule: string, severity: string, label: string, message: string}} Finding */
/** @typedef {{role: string, channel: string, greenDown: boolean, guess: string}} Slot */

/**
 * @typedef {object} StoredMap Its values are `offset` + `factor` × its picture's.
 * @property {string} role
 * @property {number | null} picture Its place among the page's pictures. Null for a constant.
 * @property {number[]} factor
 * @property {number[]} offset
 * @property {string} label
 * @property {string} channel Where its file keeps it.
 * @property {boolean} greenDown In its file.
 * @property {boolean} reduced It has fewer texels than its file.
 */

/**
 * @typedef {object} Rules A studio's settings for lint.
 * @property {Record<string, number>} limits
 * @property {Record<string, string>} severities The most that a rule may give, where that is set.
 * @property {boolean} metalByLuminance
 */

/**
 * @typedef {object} StoredSubject
 * @property {string} name
 * @property {StoredMap[]} maps
 * @property {(number | null)[]} faults A picture for each range view, as in ../range_faults.h.
 * @property {Finding[]} findings
 * @property {string[]} notes
 * @property {Rules} rules
 * @property {string[]} excused The rules that are waived for it, or do not apply to it.
 * @property {number[]} repeats
 * @property {StoredMesh | null} mesh
 */

/**
 * @typedef {object} Naming The tables of ../../project/name_words.h, and a studio's own names.
 * @property {Record<string, {slots: Slot[], trust: string}>} words
 * @property {Record<string, string>} lists
 * @property {number} distinctLength
 * @property {{pattern: string, slots: Slot[]}[]} patterns
 * @property {boolean} greenDown
 * @property {boolean | null} smoothnessInNormals
 */

/**
 * @typedef {object} LightRecipe How to filter a panorama.
 * @property {number} size
 * @property {number} diffuseSize
 * @property {{power: number, roughness: number}[]} lobes One for each level. 0 is unset.
 * @property {boolean} autoExposure
 * @property {Uniforms} uniforms
 */

/**
 * @typedef {object} Content
 * @property {boolean} row Its subjects are spheres that are shown all at once.
 * @property {Record<string, number>} controls Their values at the start.
 * @property {number[][]} cameras The usual yaw and pitch for each shape.
 * @property {string} shader
 * @property {string} vertexShader
 * @property {string} ripples
 * @property {StoredEnvironment[]} environments
 * @property {StoredSubject[]} subjects
 * @property {string[]} pictures PNG files in base64.
 * @property {string[]} notices
 * @property {string[]} roles
 * @property {number[][]} withoutMap For each role, what stands in for its map.
 * @property {Naming} naming
 * @property {Rules} rules
 * @property {Record<string, string>} advice How to mend each rule's faults.
 * @property {LightRecipe} light
 */

export {};
