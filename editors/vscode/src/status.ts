/** The status bar item: what the server is doing, and a menu of the commands. */

import * as vscode from "vscode";
import { Activity, type Shown } from "./activity";
import { isGrammar } from "./languages";
import type { Server } from "./server";

const MENU_COMMAND = "morphls.showMenu";
const MENU = [
  { label: "$(whole-word) Show Word Panel", command: "morphls.showWord" },
  { label: "$(type-hierarchy-sub) Show Picture of Type Hierarchy", command: "morphls.showHierarchy" },
  { label: "$(book) Gloss This Text", command: "morphls.glossText" },
  { label: "$(warning) Show Problems", command: "workbench.actions.view.problems" },
  { label: "$(output) Show Log", command: "morphls.showLog" },
  { label: "$(debug-restart) Restart Language Server", command: "morphls.restart" },
];

function count(number: number, noun: string): string {
  return `${number === 0 ? "no" : number} ${noun}${number === 1 ? "" : "s"}`;
}

function appearance(status: Shown): [icon: string, tooltip: string] {
  switch (status.state) {
    case "starting":
      return ["loading~spin", "morphls is starting"];
    case "checking":
      return ["sync~spin", "morphls is checking the grammar"];
    case "searching":
      return ["sync~spin", "morphls is searching"];
    case "stopped":
      return ["debug-disconnect", status.reason];
    case "ready": {
      const { errors, warnings } = status;
      const found = errors == null ? "is ready" : `found ${count(errors, "error")} and ${count(warnings ?? 0, "warning")}`;
      return [errors ? "error" : warnings ? "warning" : "check", `morphls ${found}`];
    }
  }
}

export function showStatus(server: Server): vscode.Disposable {
  const item = vscode.window.createStatusBarItem("status", vscode.StatusBarAlignment.Left);
  item.name = "morphls";
  item.command = MENU_COMMAND;
  const showIfRelevant = () => (vscode.workspace.textDocuments.some(isGrammar) ? item.show() : item.hide());
  showIfRelevant();
  const activity = new Activity((status) => {
    const [icon, tooltip] = appearance(status);
    item.text = `$(${icon}) morphls`;
    item.tooltip = tooltip;
    item.accessibilityInformation = { label: tooltip };
    item.backgroundColor =
      status.state === "stopped" ? new vscode.ThemeColor("statusBarItem.errorBackground") : undefined;
  });
  return vscode.Disposable.from(
    item,
    activity,
    server.onState((status) => activity.setState(status)),
    server.onSearching((searching) => activity.setSearching(searching)),
    vscode.workspace.onDidOpenTextDocument(showIfRelevant),
    vscode.workspace.onDidCloseTextDocument(showIfRelevant),
    vscode.commands.registerCommand(MENU_COMMAND, async () => {
      const choice = await vscode.window.showQuickPick(MENU, { title: "morphls" });
      if (choice) {
        await vscode.commands.executeCommand(choice.command);
      }
    }),
  );
}
