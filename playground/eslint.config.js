import js from "@eslint/js";
import globals from "globals";

const embedded = { EMBEDDED_LIBRARY: "readonly", EMBEDDED_WORKER: "readonly", EMBEDDED_EXAMPLES: "readonly", EMBEDDED_GLOSSARY: "readonly" };

// The paths are from the top of the repository.
export default [
  { ignores: ["playground/target"] },
  js.configs.recommended,
  { files: ["playground/web/*.js", "src/**/*.js"], languageOptions: { globals: { ...globals.browser, ...embedded } } },
  { files: ["playground/*.js"], languageOptions: { globals: globals.node } },
  { files: ["tests/outside/*.js"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
];
