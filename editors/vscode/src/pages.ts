/** A long text is glossed and counted a page at a time, so that no request holds the server up for long. */

import type { GlossedText, UnknownWord } from "./protocol";

const PAGE_LENGTH = 3_000;
const MOST_UNKNOWN = 24;
/** Where a page may end, the best first: after a paragraph, a sentence that ends a line, a line, a sentence, a word. */
const BREAKS = [/\n\s*\n/g, /\p{Sentence_Terminal}\r?\n/gu, /\n/g, /\p{Sentence_Terminal}\s/gu, /[\s。！？]/g];

function pageLength(rest: string): number {
  for (const pattern of BREAKS) {
    const last = [...rest.matchAll(pattern)].at(-1);
    if (last && last.index > rest.length / 3) {
      return last.index + last[0].length;
    }
  }
  // Before a whole letter, never inside a surrogate pair or before a mark.
  return rest.search(/\P{M}\p{M}*$/u) || rest.length;
}

/** The pages make up the whole text. There is at least one. */
export function pagesOf(text: string, length = PAGE_LENGTH): string[] {
  const pages = [];
  let start = 0;
  while (text.length - start > length) {
    const end = start + Math.max(pageLength(text.slice(start, start + length)), 1);
    pages.push(text.slice(start, end));
    start = end;
  }
  return [...pages, text.slice(start)];
}

export function pageAt(pages: string[], offset: number): number {
  let end = 0;
  const index = pages.findIndex((page) => (end += page.length) > offset);
  return index < 0 ? pages.length - 1 : index;
}

export type Count = Pick<GlossedText, "words" | "known" | "unknown">;

export interface Coverage extends Count {
  /** How many pages these figures are of. */
  counted: number;
}

/** Adds up the counts of pages. */
export class Tally {
  private words = 0;
  private known = 0;
  private counted = 0;
  private readonly unknown = new Map<string, number>();

  add({ words, known, unknown }: Count): void {
    this.words += words;
    this.known += known;
    this.counted++;
    for (const { word, times } of unknown) {
      this.unknown.set(word, (this.unknown.get(word) ?? 0) + times);
    }
  }

  get coverage(): Coverage {
    const unknown: UnknownWord[] = [...this.unknown].map(([word, times]) => ({ word, times }));
    unknown.sort((one, other) => other.times - one.times);
    return { words: this.words, known: this.known, counted: this.counted, unknown: unknown.slice(0, MOST_UNKNOWN) };
  }
}
