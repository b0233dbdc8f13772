/** Starts, restarts and talks to the language server. */

import * as vscode from "vscode";
import { LanguageClient, RevealOutputChannelOn, State } from "vscode-languageclient/node";
import { GRAMMAR_FILES } from "./languages";
import { toRange } from "./locations";
import type { FileTests, Requests, Status, WorkspaceEdit } from "./protocol";
import { findPython, NoPythonError } from "./python";
import { chosenPython } from "./pythonExtension";
import { traceChannel } from "./trace";

export type ServerState = Status | { state: "starting" } | { state: "stopped"; reason: string };

/** Runs the tests of a code lens; `line` is that of the block's header. */
export type LensHandler = (uri: vscode.Uri, line: number) => Promise<void>;

const STOPPED = "The language server has stopped. Run “morphls: Restart Language Server”.";

export class Server {
  private readonly stateChanged = new vscode.EventEmitter<ServerState>();
  private readonly testsRan = new vscode.EventEmitter<FileTests>();
  private readonly searchChanged = new vscode.EventEmitter<boolean>();
  /** Whether any request of the panels or the Testing view is unanswered. */
  readonly onSearching = this.searchChanged.event;
  readonly onState = this.stateChanged.event;
  readonly onTestResults = this.testsRan.event;
  onTestLens: LensHandler | undefined;

  private client: LanguageClient | undefined;
  private failure = STOPPED;
  private unanswered = 0;
  /** The last start or stop that was asked for; each waits for the one before. */
  private transition = Promise.resolve();

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly log: vscode.LogOutputChannel,
  ) {}

  restart(): Promise<void> {
    return (this.transition = this.stop().then(() => this.start()));
  }

  stop(): Promise<void> {
    return (this.transition = this.transition.then(async () => {
      const client = this.client;
      this.client = undefined;
      await client?.dispose().catch((error: unknown) => this.log.warn(`Stopping the server: ${String(error)}`));
    }));
  }

  async request<Method extends keyof Requests>(
    method: Method,
    params: Requests[Method]["params"],
    token?: vscode.CancellationToken,
  ): Promise<Requests[Method]["result"]> {
    await this.transition;
    if (!this.client || this.client.state === State.Stopped) {
      throw new Error(this.failure);
    }
    this.searchChanged.fire(++this.unanswered > 0);
    try {
      return await (token ? this.client.sendRequest(method, params, token) : this.client.sendRequest(method, params));
    } finally {
      this.searchChanged.fire(--this.unanswered > 0);
    }
  }

  /** Makes an edit that the server has sent, unless a file has been changed since. */
  async apply({ documentChanges }: WorkspaceEdit): Promise<void> {
    const edit = new vscode.WorkspaceEdit();
    for (const { textDocument, edits } of documentChanges) {
      const document = await vscode.workspace.openTextDocument(vscode.Uri.parse(textDocument.uri));
      if (textDocument.version == null ? document.isDirty : document.version !== textDocument.version) {
        throw new Error("The file was changed meanwhile, so it is not edited. Try again.");
      }
      edit.set(document.uri, edits.map(({ range, newText }) => vscode.TextEdit.replace(toRange(range), newText)));
    }
    if (!(await vscode.workspace.applyEdit(edit))) {
      throw new Error("VS Code did not make the edit. The file may be read-only.");
    }
  }

  private async start(): Promise<void> {
    this.stateChanged.fire({ state: "starting" });
    this.failure = STOPPED;
    try {
      const folder = this.context.asAbsolutePath("server");
      const setting = vscode.workspace.getConfiguration("morphls").get("python", "");
      const python = await findPython({ setting, folder, chosen: () => chosenPython(this.log) });
      this.log.info(`Starting the language server with ${python}`);
      this.client = this.createClient(python, folder);
      await this.client.start();
    } catch (error) {
      const missing = error instanceof NoPythonError;
      this.failure = missing ? error.message : `The morphls language server did not start: ${String(error)}`;
      this.log.error(this.failure);
      this.stateChanged.fire({ state: "stopped", reason: this.failure });
      void this.offerHelp(missing ? ["Get Python", "Open Setting"] : ["Show Log"]);
    }
  }

  private createClient(python: string, cwd: string): LanguageClient {
    const launcher = this.context.asAbsolutePath("server/launch.py");
    const client = new LanguageClient(
      "morphls",
      "morphls",
      { command: python, args: ["-I", "-S", "-X", "utf8", launcher, "serve"], options: { cwd } },
      {
        documentSelector: GRAMMAR_FILES,
        initializationOptions: { defaultEncoding: vscode.workspace.getConfiguration("files").get("encoding", "utf8") },
        outputChannel: this.log,
        traceOutputChannel: traceChannel(this.log),
        revealOutputChannelOn: RevealOutputChannelOn.Never,
        middleware: {
          // The gutter already marks the tests that pass.
          provideInlayHints: async (document, range, token, next) =>
            (await next(document, range, token))?.filter(({ label }) => label !== "✓"),
          executeCommand: (command, args: unknown[], next): unknown =>
            command === "morphls.runTests" && this.onTestLens
              ? this.onTestLens(vscode.Uri.parse(args[0] as string), args[1] as number)
              : next(command, args),
        },
      },
    );
    client.onNotification("morphls/status", (status: Status) => this.stateChanged.fire(status));
    client.onNotification("morphls/testResults", (tests: FileTests) => this.testsRan.fire(tests));
    client.onDidChangeState(({ newState }) => {
      if (client === this.client && newState === State.Running) {
        this.stateChanged.fire({ state: "ready" });
      } else if (client === this.client && newState === State.Stopped) {
        this.stateChanged.fire({ state: "stopped", reason: STOPPED });
      }
    });
    return client;
  }

  private async offerHelp(buttons: ("Get Python" | "Open Setting" | "Show Log")[]): Promise<void> {
    const button = await vscode.window.showErrorMessage(this.failure, ...buttons);
    if (button === "Get Python") {
      await vscode.env.openExternal(vscode.Uri.parse("https://www.python.org/downloads/"));
    } else if (button === "Open Setting") {
      await vscode.commands.executeCommand("workbench.action.openSettings", "morphls.python");
    } else if (button === "Show Log") {
      this.log.show();
    }
  }
}

export function describeError(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
