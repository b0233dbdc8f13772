/** What the stages on one side of the lexicon make of a word, as a derivation from the top down. */

import type { Change, Link } from "../src/protocol";
import { type Child, classes, code, html, joined, table } from "./dom";
import { link } from "./host";

function string(text: string): HTMLElement {
  return html("td", { class: "string" }, text ? code(text) : html("span", { class: "faint", title: "Nothing" }, "∅"));
}

function marked(rule: Link, violated: boolean): Child {
  const mark = violated ? html("span", { class: "failure", title: "The rule is violated" }, "✗ ") : "● ";
  return html("span", {}, mark, link(rule));
}

function changeView({ stage, output, rules, violated }: Change): HTMLElement {
  // A stage that is one rule already has its name at the start of the row.
  const applied = (rules ?? []).filter(({ name }) => name !== stage.name).map((rule) => marked(rule, false));
  const broken = (violated ?? []).map((rule) => marked(rule, true));
  return html(
    "tr",
    { class: classes({ bad: broken.length }) },
    html("th", { scope: "row" }, link(stage)),
    string(output),
    html("td", {}, ...joined([...applied, ...broken], " ")),
  );
}

/** A string has a row of its own at the start, and where a sentence's next word begins. */
export function stagesView(changes: Change[]): HTMLElement {
  const rows = changes.flatMap((change, index) => {
    const start = html("tr", {}, html("th", {}), string(change.input), html("td", {}));
    return change.input === changes[index - 1]?.output ? [changeView(change)] : [start, changeView(change)];
  });
  return table("stages", ...rows);
}
