import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  // The tests hand functions to the browser, too.
  { languageOptions: { globals: globals.browser } },
  { files: ["test/**"], languageOptions: { globals: globals.node } },
];
