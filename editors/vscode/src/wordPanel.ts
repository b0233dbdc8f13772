/** The word panel: follows the cursor, or a word that is typed into it. */

import * as vscode from "vscode";
import { isGrammar } from "./languages";
import { moveWith } from "./locations";
import type { PageMessage, View } from "./messages";
import { Panel } from "./panel";
import type { WordReport } from "./protocol";
import type { Server } from "./server";

const CURSOR_REST_MS = 120;
const INVITATION = "Put the cursor on a test word or a lexicon entry, or type a word, a reading or a lemma above.";

/** A word, by its place in a file or by its text. */
interface Subject {
  uri: string;
  position?: vscode.Position;
  text?: string;
}

export class WordPanel extends Panel<WordReport> {
  /** The word on show. It stays while the cursor is elsewhere, so that one can watch it while editing a rule. */
  private subject: Subject | undefined;
  /** A place that the cursor has reached, and that replaces the subject if there is a word at it. */
  private cursor: Subject | undefined;
  /** Whether the cursor's next move comes from typing, rather than from the user going to another word. */
  private edited = false;
  private timer: NodeJS.Timeout | undefined;

  constructor(server: Server, extension: vscode.Uri) {
    super(server, extension, "word", "Word");
    this.subscriptions.push(
      vscode.window.onDidChangeTextEditorSelection(({ textEditor }) => {
        if (this.visible && !this.revealing && isGrammar(textEditor.document)) {
          this.follow(textEditor);
          this.superseded ||= !this.edited;
          clearTimeout(this.timer);
          this.timer = setTimeout(() => void this.refresh(), CURSOR_REST_MS);
        }
        this.edited = false;
      }),
      vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        this.edited ||= contentChanges.length > 0 && isGrammar(document);
        if (this.subject?.position && this.subject.uri === document.uri.toString()) {
          this.subject.position = contentChanges.reduce((at, change) => moveWith(change, at), this.subject.position);
        }
      }),
    );
  }

  async show(): Promise<void> {
    if (this.editor) {
      this.follow(this.editor);
    }
    await this.open();
  }

  private follow({ document, selection }: vscode.TextEditor): void {
    this.cursor = { uri: document.uri.toString(), position: selection.active };
  }

  protected async fetch(token: vscode.CancellationToken): Promise<View<WordReport>> {
    const { cursor, subject } = this;
    const byText = subject?.position && subject.text ? { uri: subject.uri, text: subject.text } : undefined;
    for (const candidate of [cursor, subject, byText]) {
      const content = candidate && (await this.lookUp(candidate, token));
      if (token.isCancellationRequested) {
        break;
      }
      if (this.cursor === candidate) {
        this.cursor = undefined;
      }
      if (content) {
        this.subject = { ...candidate, text: content.text };
        return { content };
      }
    }
    return { problem: this.editor ? INVITATION : "Open a grammar file first." };
  }

  private lookUp({ uri, position, text }: Subject, token: vscode.CancellationToken): Promise<WordReport | null> {
    const where = position ? { position: { line: position.line, character: position.character } } : { text };
    return this.server.request("morphls/word", { textDocument: { uri }, ...where }, token);
  }

  protected async receive(message: PageMessage): Promise<void> {
    if (message.kind === "choose" && this.editor) {
      const text = message.text.trim();
      this.cursor = undefined;
      this.subject = text ? { uri: this.editor.document.uri.toString(), text } : undefined;
      await this.refresh();
    }
  }
}
