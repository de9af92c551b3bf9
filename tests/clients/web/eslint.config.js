import js from "@eslint/js";
import globals from "globals";

// Paths are from the project's root.
const PAGES = "tests/clients/web/pages/**";
const VIEWER = "lib/src/render/viewer/*.js";

export default [
  js.configs.recommended,
  { ignores: [PAGES, VIEWER], languageOptions: { globals: globals.nodeBuiltin } },
  {
    files: [PAGES],
    languageOptions: { globals: { ...globals.browser, BABYLON: "readonly", Filament: "readonly" } },
  },
  {
    // These are joined into one script, so only tsc can tell which names exist.
    files: [VIEWER],
    languageOptions: { sourceType: "script" },
    rules: { "no-undef": "off", "no-unused-vars": ["error", { vars: "local" }] },
  },
];
