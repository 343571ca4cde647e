// Starts `septrace lsp` for .sl files.

const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

/** @type {LanguageClient | undefined} */
let client;

/** @returns {Promise<void>} */
async function start() {
  /** @type {string} */
  const command = vscode.workspace.getConfiguration("septrace").get("path", "septrace");
  const documentSelector = ["file", "untitled"].map((scheme) => ({ scheme, language: "septrace" }));
  client = new LanguageClient("septrace", { command, args: ["lsp"] }, { documentSelector });
  try {
    await client.start();
  } catch {
    const advice = "Put septrace on your PATH, or give its place in the setting `septrace.path`.";
    void vscode.window.showErrorMessage(`Cannot run \`${command} lsp\`. ${advice}`);
  }
}

/** @returns {Promise<void>} */
async function deactivate() {
  if (client?.isRunning()) {
    await client.stop();
  }
}

/**
 * @param {vscode.ExtensionContext} context
 * @returns {Promise<void>}
 */
async function activate(context) {
  const onChange = vscode.workspace.onDidChangeConfiguration(async (change) => {
    if (change.affectsConfiguration("septrace.path")) {
      await deactivate();
      await start();
    }
  });
  context.subscriptions.push(onChange);
  await start();
}

module.exports = { activate, deactivate };
