/** What the extension and the pages in its panels say to each other. */

import type { Coverage } from "./pages";
import type { Guesses, Location, Maybe, Token } from "./protocol";

/** The whole of what a page shows: an answer of the server, or the reason that there is none. */
export type View<Content> = { content: Content } | { problem: string };

/** An answer is slow in coming: for something else than is on show, or for the same after an edit. */
export interface Waiting {
  waiting: "searching" | "updating";
}

/** The unknown word in question. */
export interface Inquiry {
  word: string;
  found?: Guesses;
  busy?: "guessing" | "adding";
  problem?: string;
}

/** What the text panel shows: one page of a text, and figures for the whole. */
export interface TextContent {
  name: string;
  grammar: string;
  version: string;
  page: number;
  pages: number;
  sentences: Token[][];
  coverage: Coverage;
  note?: Maybe<string>;
  inquiry?: Inquiry;
}

export type PageMessage =
  | { kind: "loaded" }
  | { kind: "reveal"; location: Location }
  | { kind: "choose"; text: string }
  | { kind: "export" }
  | { kind: "turn"; page: number }
  | { kind: "changeGrammar" }
  | { kind: "inquire"; word: string }
  | { kind: "add"; guess: string }
  | { kind: "dismiss" };
