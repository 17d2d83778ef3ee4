import js from "@eslint/js";
import globals from "globals";

// ESLint runs from the repository's root, since it looks only below its working folder.
export default [
  js.configs.recommended,
  { languageOptions: { globals: globals.browser } },
  { files: ["src/**"], languageOptions: { sourceType: "script" } },
  { files: ["tests/**"], languageOptions: { globals: globals.node } },
];
