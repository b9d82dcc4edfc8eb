// The extension for VS Code: its grammar, its start, and its package.
"use strict";

const assert = require("node:assert/strict");
const { execFileSync } = require("node:child_process");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { test } = require("node:test");
const vm = require("node:vm");
const oniguruma = require("vscode-oniguruma");
const textmate = require("vscode-textmate");

const root = path.join(__dirname, "../..");
const read = (name) => fs.readFileSync(path.join(root, name), "utf8");

const grammar = new textmate.Registry({
  onigLib: oniguruma.loadWASM(fs.readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm"))).then(() => oniguruma),
  loadGrammar: async () => textmate.parseRawGrammar(read("editors/vscode/sl.tmLanguage.json"), "sl.json"),
}).loadGrammar("source.sl");

/** "TEXT SCOPE" for each token that has a scope of its own, with the first two parts of that. */
async function scopesIn(text) {
  const found = [];
  let state = textmate.INITIAL;
  for (const line of text.split("\n")) {
    const { tokens, ruleStack } = (await grammar).tokenizeLine(line, state);
    state = ruleStack;
    for (const { startIndex, endIndex, scopes } of tokens.filter((token) => token.scopes.length > 1))
      found.push(`${line.slice(startIndex, endIndex)} ${scopes.at(-1).split(".").slice(0, 2).join(".")}`);
  }
  return found;
}

test("the grammar knows every reserved word", async () => {
  const words = [...read("frontend/syntax/SL.g4").matchAll(/[A-Z]+ : '([a-z]+)' ;/g)].map((match) => match[1]);
  assert.ok(words.length > 30);
  for (const word of words) {
    assert.match((await scopesIn(word))[0], /^\w+ (keyword|storage)/);
    assert.deepEqual(await scopesIn(`${word}_x a${word}`), []);
  }
});

test("the other keywords are names where they are used as names", async () => {
  assert.deepEqual(await scopesIn("fn f(x: u8)\nenum E {\nperiod 1.5ms;\ns: i8 by sum;"), [
    "fn storage.type", "f entity.name", "u8 support.type", "enum storage.type", "E entity.name", "period keyword.other",
    "1.5ms constant.numeric", "i8 support.type", "by sum storage.modifier",
  ]);
  assert.deepEqual(await scopesIn("f(fn, period, by, sum, struct, min);"), []);
});

test("numbers, ranges, strings and comments", async () => {
  assert.deepEqual(await scopesIn('0..0x1F ?s x1 "a // b" // if\n/* a\nloop */ 1e-3'), [
    "0 constant.numeric", ".. keyword.operator", "0x1F constant.numeric", "?s variable.other", '"a // b" string.quoted',
    "// if comment.line", "/* comment.block", " a comment.block", "loop  comment.block", "*/ comment.block", "1e-3 constant.numeric",
  ]);
});

test("it starts the server that the settings name, and says so if that fails", async () => {
  const events = [];
  const settings = { arguments: ["-I", "include"] };
  let onChange;
  const modules = {
    vscode: {
      window: { showErrorMessage: (text) => events.push(text) },
      workspace: {
        getConfiguration: () => ({ get: (name, otherwise) => settings[name] ?? otherwise }),
        createFileSystemWatcher: () => ({}),
        onDidChangeConfiguration: (listener) => (onChange = listener),
      },
    },
    "vscode-languageclient/node": {
      LanguageClient: function (_id, _name, { command, args }) {
        this.start = async () => (command === "slc" ? events.push([command, ...args].join(" ")) : Promise.reject(new Error()));
        this.stop = async () => events.push("stop");
      },
    },
  };
  const module = {};
  vm.runInNewContext(read("editors/vscode/extension.js"), { module, require: (name) => modules[name] });
  await module.exports.activate({ subscriptions: [] });
  settings.path = "missing";
  await onChange({ affectsConfiguration: () => true });
  await module.exports.deactivate();
  assert.match(events.join("\n"), /^slc lsp -I include\nstop\n'missing lsp' did not start[^\n]*$/);
});

test("it is packed with all that it needs", (context) => {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "slc-vsix-"));
  context.after(() => fs.rmSync(folder, { recursive: true }));
  execFileSync(path.join(root, "tools/vsix"), [path.join(folder, "sl.vsix")], { stdio: "pipe" });
  const files = execFileSync("unzip", ["-Z1", path.join(folder, "sl.vsix")], { encoding: "utf8" }).split("\n");
  const { main, contributes } = JSON.parse(read("editors/vscode/package.json"));
  for (const name of [main, contributes.grammars[0].path, contributes.languages[0].configuration, "node_modules/vscode-languageclient/node.js", "node_modules/vscode-jsonrpc/node.js"])
    assert.ok(files.includes(path.join("extension", name)), name);
});
