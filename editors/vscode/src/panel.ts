/** A panel beside the editor that shows one answer of the server and asks again whenever the grammar changes. */

import { randomUUID } from "node:crypto";
import * as vscode from "vscode";
import { isGrammar, SCHEMES } from "./languages";
import { toLocation } from "./locations";
import type { PageMessage, View, Waiting } from "./messages";
import type { Location } from "./protocol";
import { describeError, type Server } from "./server";

/** An answer that takes longer than this is announced. A quicker one would only make the page flicker. */
const PROMPT_MS = 150;

/** The page's frame. It holds no text of the grammar, and its policy admits only our own script and style sheet. */
function frame(webview: vscode.Webview, dist: vscode.Uri, page: string): string {
  const nonce = randomUUID();
  const address = (file: string) => webview.asWebviewUri(vscode.Uri.joinPath(dist, file)).toString();
  const layoutEngine = page === "picture" ? " 'wasm-unsafe-eval'" : "";
  const policy = [
    "default-src 'none'",
    "base-uri 'none'",
    "form-action 'none'",
    `style-src ${webview.cspSource}`,
    `script-src 'nonce-${nonce}'${layoutEngine}`,
  ].join("; ");
  return `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="stylesheet" href="${address("style.css")}">
</head>
<body id="${page}"><script nonce="${nonce}" src="${address(`${page}.js`)}"></script></body>
</html>`;
}

export abstract class Panel<Content> implements vscode.Disposable {
  protected readonly subscriptions: vscode.Disposable[];
  /** The grammar file that was last in the active editor. */
  protected editor: vscode.TextEditor | undefined;
  /** True while a link of the page moves the cursor. */
  protected revealing = false;
  /** True from when the user asks for something else than is on show, until that is shown. */
  protected superseded = false;

  private panel: vscode.WebviewPanel | undefined;
  private view: View<Content> | undefined;
  private pending: vscode.CancellationTokenSource | undefined;
  private announcement: NodeJS.Timeout | undefined;

  constructor(
    protected readonly server: Server,
    private readonly extension: vscode.Uri,
    private readonly page: "word" | "picture" | "text",
    private readonly title: string,
  ) {
    const remember = (editor: vscode.TextEditor | undefined) => {
      if (editor && isGrammar(editor.document)) {
        this.editor = editor;
      }
    };
    remember(vscode.window.activeTextEditor);
    this.subscriptions = [
      vscode.window.onDidChangeActiveTextEditor(remember),
      server.onState(({ state }) => {
        if (state === "ready") {
          void this.refresh();
        }
      }),
    ];
  }

  dispose(): void {
    this.panel?.dispose();
    vscode.Disposable.from(...this.subscriptions).dispose();
  }

  /** Asks the server for what the page should show now. */
  protected abstract fetch(token: vscode.CancellationToken): Promise<View<Content>>;

  /** Acts on a message of the page that is particular to it. */
  protected abstract receive(message: PageMessage): Promise<void>;

  /** Called when the user has closed the panel. */
  protected closed(): void {}

  /** Changes a part of what is on show. */
  protected amend(part: Partial<Content>): void {
    if (this.content) {
      this.view = { content: { ...this.content, ...part } };
      void this.panel?.webview.postMessage(this.view);
    }
  }

  protected get content(): Content | undefined {
    return this.view && "content" in this.view ? this.view.content : undefined;
  }

  protected get visible(): boolean {
    return this.panel?.visible ?? false;
  }

  protected async open(): Promise<void> {
    this.superseded = true;
    if (this.panel) {
      this.panel.reveal(undefined, true);
    } else {
      this.create();
    }
    await this.refresh();
  }

  protected async refresh(): Promise<void> {
    if (!this.visible) {
      return;
    }
    this.pending?.cancel();
    const { token } = (this.pending = new vscode.CancellationTokenSource());
    this.announcement ??= setTimeout(() => this.announce(), PROMPT_MS);
    const view = await this.fetch(token).catch((error: unknown) => ({ problem: describeError(error) }));
    if (!token.isCancellationRequested) {
      this.stopWaiting();
      this.view = view;
      await this.panel?.webview.postMessage(view);
    }
  }

  private announce(): void {
    this.announcement = undefined;
    void this.panel?.webview.postMessage({ waiting: this.superseded ? "searching" : "updating" } satisfies Waiting);
  }

  private stopWaiting(): void {
    clearTimeout(this.announcement);
    this.announcement = undefined;
    this.superseded = false;
  }

  private create(): void {
    const dist = vscode.Uri.joinPath(this.extension, "dist");
    const column = vscode.window.activeTextEditor ? vscode.ViewColumn.Beside : vscode.ViewColumn.Active;
    const panel = vscode.window.createWebviewPanel(
      `morphls.${this.page}`,
      this.title,
      { viewColumn: column, preserveFocus: true },
      { enableScripts: true, enableFindWidget: true, localResourceRoots: [dist] },
    );
    this.panel = panel;
    panel.onDidDispose(() => {
      this.pending?.cancel();
      this.stopWaiting();
      this.panel = this.view = undefined;
      this.closed();
    });
    panel.webview.onDidReceiveMessage(async (message: PageMessage) => {
      if (message.kind === "loaded") {
        await this.refresh();
      } else if (message.kind === "reveal") {
        await this.reveal(message.location);
      } else {
        this.superseded ||= message.kind === "choose";
        await this.receive(message);
      }
    });
    panel.webview.html = frame(panel.webview, dist, this.page);
  }

  protected async reveal(location: Location): Promise<void> {
    const { uri, range } = toLocation(location);
    if (!SCHEMES.includes(uri.scheme)) {
      return;
    }
    const showing = vscode.window.visibleTextEditors.find(({ document }) => document.uri.toString() === uri.toString());
    const viewColumn = (showing ?? this.editor)?.viewColumn ?? vscode.ViewColumn.One;
    this.revealing = true;
    try {
      await vscode.window.showTextDocument(uri, { viewColumn, selection: range });
    } finally {
      this.revealing = false;
    }
  }
}
