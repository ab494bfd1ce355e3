// tools/lint installs these two packages, and names their folder in NODE_PATH.
const javascript = require("@eslint/js");
const globals = require("globals");

module.exports = [
    javascript.configs.recommended,
    // What Node 18 runs.
    {languageOptions: {ecmaVersion: 2022, globals: globals.nodeBuiltin}},
    {files: ["**/*.js"], languageOptions: {globals: globals.node}},
];
