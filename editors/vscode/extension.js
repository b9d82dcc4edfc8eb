// Starts `slc lsp`, and starts it again when its settings change.
"use strict";

const { workspace, window } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

/** @type {LanguageClient | undefined} */
let client;

/** @param {import("vscode").FileSystemWatcher} sources */
async function start(sources) {
  const settings = workspace.getConfiguration("sl");
  const command = settings.get("path", "slc");
  client = new LanguageClient(
    "sl",
    "SL",
    { command, args: ["lsp", ...settings.get("arguments", [])] },
    { documentSelector: [{ language: "sl" }], synchronize: { fileEvents: sources } },
  );
  try {
    await client.start();
  } catch {
    client = undefined;
    window.showErrorMessage(`'${command} lsp' did not start. Install slc, or name it in the setting sl.path.`);
  }
}

/** @param {import("vscode").ExtensionContext} context */
async function activate(context) {
  const sources = workspace.createFileSystemWatcher("**/*.sl");
  const restarts = workspace.onDidChangeConfiguration(async (change) => {
    if (!change.affectsConfiguration("sl")) return;
    await deactivate();
    await start(sources);
  });
  context.subscriptions.push(sources, restarts);
  await start(sources);
}

async function deactivate() {
  await client?.stop();
}

module.exports = { activate, deactivate };
