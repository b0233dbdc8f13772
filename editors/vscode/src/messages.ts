/** What the extension and the pages in its panels say to each other. */

import type { Location } from "./protocol";

/** The whole of what a page shows: an answer of the server, or the reason that there is none. */
export type View<Content> = { content: Content } | { problem: string };

/** An answer is slow in coming: for something else than is on show, or for the same after an edit. */
export interface Waiting {
  waiting: "searching" | "updating";
}

export type PageMessage =
  | { kind: "loaded" }
  | { kind: "reveal"; location: Location }
  | { kind: "choose"; text: string }
  | { kind: "export" };
