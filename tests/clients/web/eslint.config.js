import js from "@eslint/js";
import globals from "globals";

// Paths are from the project's root.
const PAGES = "tests/clients/web/pages/**";
const PRODUCT = "lib/src/**/*.mjs";

export default [
  js.configs.recommended,
  { ignores: [PAGES, PRODUCT], languageOptions: { globals: globals.nodeBuiltin } },
  {
    files: [PAGES],
    languageOptions: { globals: { ...globals.browser, BABYLON: "readonly", Filament: "readonly" } },
  },
  { files: [PRODUCT], languageOptions: { globals: globals.browser } },
];
