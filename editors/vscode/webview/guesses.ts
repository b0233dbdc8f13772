/** What the text panel says of an unknown word: its guesses, each with its paradigm, and its near misses. */

import type { Inquiry } from "../src/messages";
import type { Guess } from "../src/protocol";
import { rejectionView } from "./analysis";
import { type Child, code, html, joined, prose } from "./dom";
import { foldable } from "./folding";
import { button, describePlace, link, send } from "./host";
import { paradigmView } from "./paradigm";

const BUSY = { guessing: "Guessing…", adding: "Checking the entry…" };

function offer({ id, entry, refusal, model }: Guess, isAdding: boolean): HTMLElement {
  if (!entry) {
    return html("p", { class: "faint refusal" }, ...prose(refusal ?? ""));
  }
  const where = model.location ? `, near ${describePlace(model.location)}` : "";
  const add = button("Add", `Add this entry${where}`, () => send({ kind: "add", guess: id }));
  add.disabled = isAdding;
  return html("p", { class: "offer" }, add, html("bdi", { class: "code entry" }, entry));
}

function guessView(guess: Guess, { word, busy }: Inquiry): HTMLElement {
  const { lemma, readings, model, paradigm, note } = guess;
  const title = [html("h2", {}, code(lemma)), html("span", { class: "faint" }, " like ", link(model))];
  return foldable(`guess ${word} ${guess.id}`, "block guess", true, title, () => [
    offer(guess, busy === "adding"),
    html("p", { class: "faint" }, code(word), " would be ", ...joined(readings.map(code), ", ")),
    ...(paradigm ? paradigmView(paradigm, new Set(readings), false) : []),
    note ? html("p", { class: "faint" }, ...prose(note)) : null,
  ]);
}

/** `version` is the grammar's now. */
export function inquiryView(inquiry: Inquiry, version: string): Child[] {
  const { word, found, busy, problem } = inquiry;
  const again = button("Guess again", "Guess with the grammar as it is now", () => send({ kind: "inquire", word }));
  const isOutdated = !busy && found && found.version !== version;
  const misses = found?.rejections ?? [];
  return [
    html(
      "header",
      {},
      html("h1", {}, html("bdi", {}, word)),
      html("span", { class: "faint", role: "status" }, busy ? BUSY[busy] : ""),
      button("✕", "Close", () => send({ kind: "dismiss" })),
    ),
    problem ? html("div", { class: "reason", role: "alert" }, html("p", {}, ...prose(problem))) : null,
    isOutdated && html("p", { class: "faint" }, "The grammar has changed. ", again),
    found?.known && html("p", { class: "success" }, "✓ The grammar knows this word now."),
    found?.note ? html("p", { class: "faint" }, ...prose(found.note)) : null,
    ...misses.map((miss, index) => rejectionView(miss, index, found?.guesses.length === 0)),
    ...(found?.guesses ?? []).map((guess) => guessView(guess, inquiry)),
  ];
}
