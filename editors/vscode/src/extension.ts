import * as vscode from "vscode";
import { PicturePanel } from "./picturePanel";
import { Server } from "./server";
import { showStatus } from "./status";
import { Tests } from "./testing";
import { TextPanel } from "./textPanel";
import { WordPanel } from "./wordPanel";

let running: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const log = vscode.window.createOutputChannel("morphls", { log: true });
  const server = (running = new Server(context, log));
  const word = new WordPanel(server, context.extensionUri);
  const picture = new PicturePanel(server, context.extensionUri);
  const text = new TextPanel(server, context.extensionUri);
  context.subscriptions.push(
    word,
    picture,
    text,
    new Tests(server, log),
    showStatus(server),
    vscode.commands.registerCommand("morphls.showWord", () => word.show()),
    vscode.commands.registerCommand("morphls.showPicture", () => picture.show("cursor")),
    vscode.commands.registerCommand("morphls.showHierarchy", () => picture.show("hierarchy")),
    vscode.commands.registerCommand("morphls.glossText", (file: unknown) =>
      text.show(file instanceof vscode.Uri ? file : undefined),
    ),
    vscode.commands.registerCommand("morphls.restart", () => server.restart()),
    vscode.commands.registerCommand("morphls.showLog", () => log.show()),
    vscode.workspace.onDidChangeConfiguration(async (change) => {
      if (change.affectsConfiguration("morphls.python") || change.affectsConfiguration("files.encoding")) {
        await server.restart();
      }
    }),
    log,
  );
  void vscode.commands.executeCommand("setContext", "morphls.active", true);
  void server.restart();
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}
