import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  { ignores: ["pages/**"], languageOptions: { globals: globals.nodeBuiltin } },
  {
    files: ["pages/**"],
    languageOptions: { globals: { ...globals.browser, BABYLON: "readonly", Filament: "readonly" } },
  },
];
