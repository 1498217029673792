const js = require("@eslint/js");

const globals = { __dirname: "readonly" };

module.exports = [js.configs.recommended, { languageOptions: { sourceType: "commonjs", globals } }];
