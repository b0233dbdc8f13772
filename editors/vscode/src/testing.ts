/** Embedded tests in the Testing view: a tree of files, blocks and lines. */

import * as vscode from "vscode";
import { isGrammar } from "./languages";
import { toLocation, toRange } from "./locations";
import type { FileTests, TestLine } from "./protocol";
import { describeError, type Server } from "./server";

/** Grammars, GiellaLT's YAML tests and the inputs of apertium-regtest. */
const FILES_WITH_TESTS = "**/{*.morph,*.twolc,*.twol,*.twoc,*.lexc,*.dtr,*gt-*.yaml,*-input.txt}";

/** The lines of a file, each with its item in the tree. */
type Lines = [vscode.TestItem, TestLine][];

/** Makes ids from labels, so that a test keeps its id and its last result when lines move. */
function idMaker(): (label: string) => string {
  const seen = new Map<string, number>();
  return (label) => {
    const text = label.replace(/[\s\0]+/g, " ");
    const repeat = seen.get(text) ?? 0;
    seen.set(text, repeat + 1);
    return `${repeat} ${text}`;
  };
}

function ancestry(item: vscode.TestItem): vscode.TestItem[] {
  return item.parent ? [...ancestry(item.parent), item] : [item];
}

/** Names a line across all files. It outlasts the item, which goes when the line is edited and returns with an undo. */
function key(item: vscode.TestItem): string {
  return ancestry(item).map(({ id }) => id).join("\0");
}

function children(items: vscode.TestItemCollection): vscode.TestItem[] {
  return [...items].map(([, item]) => item);
}

/** A file that is deleted can still be open, and the server then still knows its tests. */
async function exists(uri: vscode.Uri): Promise<boolean> {
  if (uri.scheme !== "file") {
    return vscode.workspace.textDocuments.some((document) => document.uri.toString() === uri.toString());
  }
  return vscode.workspace.fs.stat(uri).then(() => true, () => false);
}

function failure(item: vscode.TestItem, line: TestLine): vscode.TestMessage {
  const text = line.message ?? "The test failed.";
  const message =
    line.expected != null && line.actual != null
      ? vscode.TestMessage.diff(text, line.expected, line.actual)
      : new vscode.TestMessage(text);
  // The item has followed the edits since the run.
  message.location = item.uri && item.range ? new vscode.Location(item.uri, item.range) : toLocation(line.location);
  return message;
}

function report(run: vscode.TestRun, lines: Lines): void {
  for (const [item, line] of lines) {
    if (line.status === "passed") {
      run.passed(item);
    } else if (line.status === "failed") {
      run.failed(item, failure(item, line));
    } else {
      run.skipped(item);
    }
  }
}

export class Tests implements vscode.Disposable {
  private readonly controller = vscode.tests.createTestController("morphls", "morphls");
  private readonly profile: vscode.TestRunProfile;
  private readonly subscriptions: { dispose(): unknown }[];
  /** Files to list again when the server is next at rest. */
  private readonly stale = new Set<string>();
  /** The last result of each line, by its file and its `key`. */
  private readonly results = new Map<string, Map<string, TestLine>>();
  /** What the server has sent by itself since the last summary. */
  private readonly arrived = new Map<string, FileTests>();
  private userRuns = 0;
  /** Whether the view sums up a run that the user began. */
  private showsUserRun = false;

  constructor(
    private readonly server: Server,
    private readonly log: vscode.LogOutputChannel,
  ) {
    this.profile = this.controller.createRunProfile("Run", vscode.TestRunProfileKind.Run, (request, token) =>
      this.run(request, token),
    );
    this.controller.resolveHandler = this.controller.refreshHandler = () => this.discover();
    server.onTestLens = (uri, line) => this.runBlock(uri, line);
    const markStale = (document: vscode.TextDocument) => {
      if (isGrammar(document)) {
        this.stale.add(document.uri.toString());
      }
    };
    vscode.workspace.textDocuments.forEach(markStale);
    const watcher = vscode.workspace.createFileSystemWatcher(FILES_WITH_TESTS);
    // When a folder goes, nothing is told of the files in it.
    const deletions = vscode.workspace.createFileSystemWatcher("**/*", true, true, false);
    this.subscriptions = [
      this.controller,
      watcher,
      deletions,
      watcher.onDidCreate((uri) => this.list(uri.toString())),
      watcher.onDidChange((uri) => this.stale.add(uri.toString())),
      deletions.onDidDelete((uri) => this.forget(uri)),
      vscode.workspace.onDidDeleteFiles(({ files }) => Promise.all(files.map((uri) => this.forget(uri)))),
      vscode.workspace.onDidRenameFiles(() => this.discover()),
      vscode.workspace.onDidChangeWorkspaceFolders(({ removed }) => this.leave(removed)),
      vscode.workspace.onDidOpenTextDocument(markStale),
      vscode.workspace.onDidCloseTextDocument(markStale),
      vscode.workspace.onDidChangeTextDocument(({ document }) => markStale(document)),
      server.onTestResults((tests) => this.arrived.set(tests.uri, tests)),
      server.onState(({ state }) => {
        if (state === "ready") {
          this.stale.forEach((uri) => void this.list(uri));
          this.stale.clear();
          void this.sumUp();
        }
      }),
    ];
  }

  dispose(): void {
    vscode.Disposable.from(...this.subscriptions).dispose();
  }

  private get files(): vscode.TestItem[] {
    return children(this.controller.items);
  }

  private async discover(): Promise<void> {
    const found = (await vscode.workspace.findFiles(FILES_WITH_TESTS)).map(String);
    const known = this.results.size;
    for (const uri of new Set([...this.files.map(({ id }) => id), ...found])) {
      await this.list(uri);
    }
    if (this.results.size < known) {
      this.showSummary();
    }
  }

  private async list(uri: string): Promise<void> {
    try {
      const tests = await this.server.request("morphls/tests", { textDocument: { uri }, run: false });
      if (await exists(vscode.Uri.parse(uri))) {
        this.update(tests ?? { uri, blocks: [] });
        return;
      }
    } catch (error) {
      this.log.debug(`No tests listed for ${uri}: ${describeError(error)}`);
    }
    if (!(await exists(vscode.Uri.parse(uri)))) {
      this.remove(uri);
    }
  }

  /** Takes out a file that is deleted, or those in a folder that is. Some programs save by deleting and writing. */
  private async forget(deleted: vscode.Uri): Promise<void> {
    const known = this.results.size;
    for (const { id } of this.within(deleted)) {
      await this.list(id);
    }
    if (this.results.size < known) {
      this.showSummary();
    }
  }

  private async leave(folders: readonly vscode.WorkspaceFolder[]): Promise<void> {
    folders.flatMap(({ uri }) => this.within(uri)).forEach(({ id }) => this.remove(id));
    await this.discover();
  }

  private within(place: vscode.Uri): vscode.TestItem[] {
    return this.files.filter(({ id }) => `${id}/`.startsWith(`${place.toString()}/`));
  }

  private remove(file: string): void {
    this.controller.items.delete(file);
    this.results.delete(file);
  }

  /** Brings a file's part of the tree up to date, keeping the items that are still there. */
  private update({ uri: text, blocks }: FileTests): Lines {
    const uri = vscode.Uri.parse(text);
    if (blocks.length === 0) {
      this.remove(uri.toString());
      return [];
    }
    const file = this.item(this.controller.items, uri.toString(), vscode.workspace.asRelativePath(uri), uri);
    this.controller.items.add(file);
    const results: Lines = [];
    const blockId = idMaker();
    const blockItems = blocks.map(({ title, range, lines }) => {
      const block = this.item(file.children, blockId(title), title, uri, toRange(range));
      const lineId = idMaker();
      const items = lines.map((line) => {
        const place = toLocation(line.location);
        const item = this.item(block.children, lineId(line.label), line.label, place.uri, place.range);
        results.push([item, line]);
        return item;
      });
      // A listing may leave out the rows of a table; those of the last run then stay.
      const rows = [...block.children].flatMap(([, item]) => (item.uri?.toString() === uri.toString() ? [] : item));
      block.children.replace(items.length > 0 ? items : rows);
      return block;
    });
    file.children.replace(blockItems);
    return results;
  }

  private item(siblings: vscode.TestItemCollection, id: string, label: string, uri: vscode.Uri, range?: vscode.Range) {
    const old = siblings.get(id);
    const item = old?.uri?.toString() === uri.toString() ? old : this.controller.createTestItem(id, label, uri);
    // The view would draw `$(name)` as an icon.
    item.label = label.replaceAll("$(", "\\$(");
    item.range = range;
    return item;
  }

  /** Keeps the results of a file's run. Returns its lines, and whether any has another outcome than before. */
  private record(tests: FileTests): [Lines, boolean] {
    const file = vscode.Uri.parse(tests.uri).toString();
    const before = this.results.get(file);
    const lines = this.update(tests);
    this.results.set(file, new Map(lines.map(([item, line]) => [key(item), line])));
    return [lines, lines.some(([item, { status }]) => before?.get(key(item))?.status !== status)];
  }

  /** Shows what the server has run by itself. A run of the user's stays in view if this adds nothing to it. */
  private async sumUp(): Promise<void> {
    if (this.userRuns > 0 || this.arrived.size === 0) {
      return;
    }
    const arrived = [...this.arrived.values()];
    this.arrived.clear();
    const present = await Promise.all(arrived.map(({ uri }) => exists(vscode.Uri.parse(uri))));
    const news = arrived.filter((_, index) => present[index]).map((tests) => this.record(tests)[1]);
    if (news.includes(true) || !this.showsUserRun) {
      this.showSummary();
    }
    this.showsUserRun = false;
  }

  /** The view counts only the last run, so this one holds the results of all files. It leaves the user's focus. */
  private showSummary(): void {
    const files = this.files.filter(({ id }) => this.results.has(id));
    const request = new vscode.TestRunRequest(files, undefined, this.profile, false, true);
    const run = this.controller.createTestRun(request, "All tests", false);
    for (const file of files) {
      for (const item of children(file.children).flatMap((block) => children(block.children))) {
        const line = this.results.get(file.id)?.get(key(item));
        report(run, line ? [[item, line]] : []);
      }
    }
    run.end();
  }

  private async runBlock(uri: vscode.Uri, line: number): Promise<void> {
    await this.list(uri.toString());
    const file = this.controller.items.get(uri.toString());
    if (file) {
      const block = [...file.children].find(([, item]) => item.range?.start.line === line)?.[1];
      await this.run(new vscode.TestRunRequest([block ?? file], undefined, this.profile));
    }
  }

  private async run(request: vscode.TestRunRequest, token?: vscode.CancellationToken): Promise<void> {
    if (!request.include) {
      await this.discover();
    }
    const included = request.include ?? this.files;
    const wanted = ([item]: Lines[number]) =>
      ancestry(item).some((step) => included.includes(step)) &&
      !ancestry(item).some((step) => request.exclude?.includes(step));
    const run = this.controller.createTestRun(request);
    this.userRuns++;
    const cancelled = token ?? run.token;
    for (const file of new Set(included.map((item) => ancestry(item)[0] ?? item))) {
      try {
        const params = { textDocument: { uri: file.id }, run: true };
        const tests = await this.server.request("morphls/tests", params, cancelled);
        report(run, tests ? this.record(tests)[0].filter(wanted) : []);
      } catch (error) {
        if (cancelled.isCancellationRequested) {
          break;
        }
        run.errored(file, new vscode.TestMessage(describeError(error)));
      }
    }
    run.end();
    this.userRuns--;
    this.showsUserRun = true;
    await this.sumUp();
  }
}
