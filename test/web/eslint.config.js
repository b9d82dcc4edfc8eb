// Paths are from the root of the repository.
"use strict";

const globals = require("globals");

module.exports = [
  require("@eslint/js").configs.recommended,
  { files: ["tools/viewer/page/*.js"], languageOptions: { sourceType: "script", globals: globals.browser } },
  { files: ["bench/*.js", "editors/**/*.js", "test/web/*.js"], languageOptions: { sourceType: "commonjs", globals: globals.node } },
];
