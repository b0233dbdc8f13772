/** The paradigm of a lemma, with the cells of the word on show marked. */

import type { Cell, Grid, Paradigm } from "../src/protocol";
import { type Child, classes, code, html, joined, table } from "./dom";
import { activates, send } from "./host";

function placeView(cells: Cell[], current: Set<string>, hasLinks: boolean): HTMLElement {
  const words = cells.flatMap(({ reading, words }) =>
    words.map((word) =>
      hasLinks
        ? activates(html("a", { title: reading }, code(word)), () => send({ kind: "choose", text: reading }))
        : html("span", { title: reading }, code(word)),
    ),
  );
  const looks = { current: cells.some(({ reading }) => current.has(reading)), faint: words.length === 0 };
  return html("td", { class: classes(looks) }, ...(words.length > 0 ? joined(words, ", ") : ["—"]));
}

function gridView({ caption, columns, rows }: Grid, current: Set<string>, hasLinks: boolean): HTMLElement {
  const headings = columns.map((column) => html("th", { scope: "col" }, column));
  return table(
    "paradigm grid",
    (caption !== "" || columns.length > 0) &&
      html("tr", {}, html("th", { class: "shared", colspan: columns.length === 0 && 2 }, caption), ...headings),
    ...rows.map(({ heading, places }) =>
      html("tr", {}, html("th", { scope: "row" }, heading), ...places.map((cells) => placeView(cells, current, hasLinks))),
    ),
  );
}

/** With `hasLinks`, a click on a word shows it. */
export function paradigmView({ cells, grids, truncated }: Paradigm, current: Set<string>, hasLinks = true): Child[] {
  return [
    html("div", { class: "flow" }, ...grids.map((grid) => gridView(grid, current, hasLinks))),
    truncated && html("p", { class: "faint" }, `These are the first ${cells.length} cells.`),
  ];
}
