// Starts `spegion lsp` for Spegion files.

const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

/**
 * @param {vscode.ExtensionContext} context
 * @returns {Promise<void>}
 */
exports.activate = async (context) => {
  const command = vscode.workspace.getConfiguration("spegion").get("path", "spegion");
  const client = new LanguageClient(
    "spegion",
    "Spegion",
    { command, args: ["lsp"] },
    {
      documentSelector: [
        { language: "spegion", scheme: "file" },
        { language: "spegion", scheme: "untitled" },
      ],
      synchronize: { fileEvents: vscode.workspace.createFileSystemWatcher("**/*.spg") },
    },
  );
  context.subscriptions.push(client);
  await client.start();
};
