/** Finds the grammar with which a text is glossed. */

import * as vscode from "vscode";

const GRAMMARS = "**/*.{morph,lexc,lexd,xfst,xfscript,foma}";
const MOST_FILES = 2_000;

/** A file of the grammar: the only one in the open folders, or the one that the user picks. Any of its files will do. */
export async function chooseGrammar(): Promise<vscode.Uri | undefined> {
  const files = await vscode.workspace.findFiles(GRAMMARS, undefined, MOST_FILES);
  if (files.length === 0) {
    return (await vscode.window.showOpenDialog({ title: "Choose a file of the grammar", openLabel: "Gloss" }))?.[0];
  }
  if (files.length === 1) {
    return files[0];
  }
  const items = files.map((uri) => ({ label: vscode.workspace.asRelativePath(uri), uri }));
  items.sort((one, other) => depth(one.uri) - depth(other.uri) || one.label.localeCompare(other.label));
  return (await vscode.window.showQuickPick(items, { title: "Gloss with the grammar that has this file" }))?.uri;
}

function depth(uri: vscode.Uri): number {
  return uri.path.split("/").length;
}
