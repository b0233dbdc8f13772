/** The text panel: a glossed text with its share of known words, and the guesses for an unknown one. */

import { posix } from "node:path";
import * as vscode from "vscode";
import { chooseGrammar } from "./grammarChoice";
import { isGrammar } from "./languages";
import type { Inquiry, PageMessage, TextContent, View } from "./messages";
import { type Count, pageAt, pagesOf, Tally } from "./pages";
import { Panel } from "./panel";
import type { GlossedText } from "./protocol";
import { describeError, type Server } from "./server";

const TYPING_REST_MS = 250;
const PROGRESS_MS = 400;
const NO_GRAMMAR = "No grammar reads that file. Open a file of the grammar, and then gloss the text again.";

export class TextPanel extends Panel<TextContent> {
  private text: vscode.Uri | undefined;
  private grammar: vscode.Uri | undefined;
  private pageNumber = 0;
  /** Where the cursor has come to in the text, until the page that holds it is shown. */
  private cursor: number | undefined;
  /** By the text of each page that has been counted with the grammar's present `version`. */
  private counts = new Map<string, Count>();
  private version = "";
  private inquiry: Inquiry | undefined;
  private inquiring: vscode.CancellationTokenSource | undefined;
  private timer: NodeJS.Timeout | undefined;

  constructor(server: Server, extension: vscode.Uri) {
    super(server, extension, "text", "Glosses");
    const follow = (document: vscode.TextDocument, cursor?: vscode.Position) => {
      if (this.visible && document.uri.toString() === this.text?.toString()) {
        this.cursor = cursor ? document.offsetAt(cursor) : this.cursor;
        clearTimeout(this.timer);
        this.timer = setTimeout(() => void this.refresh(), TYPING_REST_MS);
      }
    };
    this.subscriptions.push(
      vscode.workspace.onDidChangeTextDocument(({ document }) => follow(document)),
      vscode.window.onDidChangeTextEditorSelection(({ textEditor }) => follow(textEditor.document, textEditor.selection.active)),
    );
  }

  /** The given file, or else the one in the active editor, or else one that the user picks. */
  async show(file?: vscode.Uri): Promise<void> {
    const active = vscode.window.activeTextEditor?.document;
    const text = file ?? (active && !isGrammar(active) ? active.uri : await chooseText());
    const last = this.editor?.document.uri;
    const grammar = text && (last && last.toString() !== text.toString() ? last : await chooseGrammar());
    if (grammar) {
      [this.text, this.grammar, this.pageNumber, this.cursor] = [text, grammar, 0, undefined];
      this.dropInquiry();
      await this.open();
    }
  }

  protected async fetch(token: vscode.CancellationToken): Promise<View<TextContent>> {
    if (!this.text || !this.grammar) {
      return { problem: "Open a text, and run “morphls: Gloss This Text”." };
    }
    // The server follows only the grammars that have a file open.
    await vscode.workspace.openTextDocument(this.grammar);
    const pages = pagesOf((await vscode.workspace.openTextDocument(this.text)).getText());
    const page = Math.min(this.cursor === undefined ? this.pageNumber : pageAt(pages, this.cursor), pages.length - 1);
    [this.pageNumber, this.cursor] = [page, undefined];
    const glossed = await this.gloss(pages[page] ?? "", false, token);
    if (!glossed) {
      return { problem: NO_GRAMMAR };
    }
    const tally = new Tally();
    const uncounted = this.recall(pages, tally);
    void this.count(uncounted, tally, token).catch((error: unknown) => {
      if (!token.isCancellationRequested) {
        this.amend({ note: `Not all pages are counted: ${describeError(error)}` });
      }
    });
    const { grammar, version, sentences, note } = glossed;
    const about = { name: posix.basename(this.text.path), grammar, version, page, pages: pages.length };
    return { content: { ...about, sentences: sentences ?? [], note, coverage: tally.coverage, inquiry: this.inquiry } };
  }

  private get textDocument(): { uri: string } {
    return { uri: this.grammar?.toString() ?? "" };
  }

  private async gloss(text: string, countOnly: boolean, token: vscode.CancellationToken): Promise<GlossedText | null> {
    const found = await this.server.request("morphls/gloss", { textDocument: this.textDocument, text, countOnly }, token);
    if (found && !token.isCancellationRequested) {
      if (found.version !== this.version) {
        [this.version, this.counts] = [found.version, new Map<string, Count>()];
      }
      this.counts.set(text, { words: found.words, known: found.known, unknown: found.unknown });
    }
    return found;
  }

  /** Adds the pages that are counted to the tally, and forgets those of earlier texts. Returns the other pages. */
  private recall(pages: string[], tally: Tally): string[] {
    const earlier = this.counts;
    const uncounted = [];
    this.counts = new Map();
    for (const page of pages) {
      const count = earlier.get(page);
      if (count) {
        this.counts.set(page, count);
        tally.add(count);
      } else {
        uncounted.push(page);
      }
    }
    return uncounted;
  }

  private async count(pages: string[], tally: Tally, token: vscode.CancellationToken): Promise<void> {
    const { version } = this;
    let shownAt = Date.now();
    for (const [index, page] of pages.entries()) {
      const found = await this.gloss(page, true, token);
      if (!found || token.isCancellationRequested || !this.visible) {
        return;
      }
      if (found.version !== version) {
        return this.refresh();
      }
      tally.add(found);
      if (index === pages.length - 1 || Date.now() > shownAt + PROGRESS_MS) {
        this.amend({ coverage: tally.coverage });
        shownAt = Date.now();
      }
    }
  }

  protected async receive(message: PageMessage): Promise<void> {
    if (message.kind === "turn") {
      this.pageNumber = Math.max(message.page, 0);
      await this.refresh();
    } else if (message.kind === "changeGrammar") {
      this.grammar = (await chooseGrammar()) ?? this.grammar;
      this.dropInquiry();
      await this.refresh();
    } else if (message.kind === "inquire") {
      await this.inquire(message.word);
    } else if (message.kind === "add") {
      await this.add(message.guess);
    } else if (message.kind === "dismiss") {
      this.dropInquiry();
    }
  }

  private setInquiry(inquiry: Inquiry | undefined): void {
    this.inquiry = inquiry;
    this.amend({ inquiry });
  }

  private dropInquiry(): void {
    this.inquiring?.cancel();
    this.setInquiry(undefined);
  }

  /** Does some work for the word in question, in place of any other. What goes wrong is shown with the word. */
  private async attempt(work: (token: vscode.CancellationToken) => Promise<void>): Promise<void> {
    this.inquiring?.cancel();
    const { token } = (this.inquiring = new vscode.CancellationTokenSource());
    try {
      await work(token);
    } catch (error) {
      if (this.inquiry && !token.isCancellationRequested) {
        this.setInquiry({ ...this.inquiry, busy: undefined, problem: describeError(error) });
      }
    }
  }

  private inquire(word: string): Promise<void> {
    return this.attempt(async (token) => {
      this.setInquiry({ word, busy: "guessing" });
      while (this.visible && this.inquiry?.busy) {
        const found = await this.server.request("morphls/guesses", { textDocument: this.textDocument, word }, token);
        if (token.isCancellationRequested) {
          return;
        }
        this.setInquiry(found ? { word, found, busy: found.pending ? "guessing" : undefined } : undefined);
      }
      this.setInquiry(this.inquiry && { ...this.inquiry, busy: undefined });
    });
  }

  private async add(guess: string): Promise<void> {
    const { inquiry } = this;
    if (!inquiry || inquiry.busy === "adding") {
      return;
    }
    await this.attempt(async (token) => {
      const { word, found } = inquiry;
      this.setInquiry({ word, found, busy: "adding" });
      const added = await this.server.request("morphls/newEntry", { textDocument: this.textDocument, word, guess }, token);
      if (added && !token.isCancellationRequested) {
        await this.server.apply(added.edit);
        this.dropInquiry();
        await this.reveal(added.location);
      }
    });
  }

  protected override closed(): void {
    this.dropInquiry();
    this.counts.clear();
  }
}

async function chooseText(): Promise<vscode.Uri | undefined> {
  return (await vscode.window.showOpenDialog({ title: "Choose a text to gloss", openLabel: "Gloss" }))?.[0];
}
