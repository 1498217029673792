// Runs the grammar in VS Code's own tokeniser.

const assert = require("node:assert");
const fs = require("node:fs");
const path = require("node:path");
const { test } = require("node:test");
const oniguruma = require("vscode-oniguruma");
const textmate = require("vscode-textmate");

const read = (file) => fs.readFileSync(path.join(__dirname, file), "utf8");

const registry = new textmate.Registry({
  onigLib: oniguruma
    .loadWASM(fs.readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm")))
    .then(() => oniguruma),
  loadGrammar: async () => JSON.parse(read("syntaxes/spegion.tmLanguage.json")),
});

async function scopes(text) {
  const grammar = await registry.loadGrammar("source.spegion");
  const found = new Map();
  let state = textmate.INITIAL;
  for (const line of text.split("\n")) {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    for (const token of tokens) {
      found.set(line.slice(token.startIndex, token.endIndex), token.scopes.at(-1).replace(".spegion", ""));
    }
  }
  return found;
}

test("each kind of token gets its scope", async () => {
  const found = await scopes(String.raw`fun größe(latch: U8) = /* one
two */ let atom = λx. Some(0xFF + 2.0e-3) at glob in
print("a\n\q//", '\'', MAX_ROOM, 1..9) // end`);
  const expected = {
    größe: "entity.name.function",
    latch: "variable.other",
    atom: "variable.other",
    U8: "entity.name.type",
    "two ": "comment.block",
    λ: "storage.type",
    Some: "entity.name.type",
    "0xFF": "constant.numeric",
    "2.0e-3": "constant.numeric",
    at: "keyword.other.region",
    glob: "constant.language",
    print: "entity.name.function",
    "\\n": "constant.character.escape",
    "\\q": "invalid.illegal.escape",
    "//": "string.quoted.double",
    "\\'": "constant.character.escape",
    MAX_ROOM: "variable.other.constant",
    "..": "keyword.operator",
    "// end": "comment.line.double-slash",
  };
  assert.deepStrictEqual(Object.fromEntries(Object.keys(expected).map((text) => [text, found.get(text)])), expected);
});

test("it knows every keyword of the compiler", async () => {
  const list = read("../../compiler/syntax/token.rs").match(/keywords \{\n([^}]*)\}/)[1];
  const keywords = list.match(/(?<=")\w+(?=")/g);
  assert.ok(keywords.includes("newrgn"));
  const found = await scopes(keywords.join("\n"));
  for (const keyword of keywords) {
    assert.match(found.get(keyword), /^(keyword|storage|constant|invalid)\./, keyword);
  }
});
