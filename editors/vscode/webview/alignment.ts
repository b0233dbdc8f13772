/** A word's morphs, and its lexical and surface strings with the rules at each position. */

import type { Analysis, FeatureNode, Link, Morph, Pair } from "../src/protocol";
import { classes, code, html, table } from "./dom";
import { foldable } from "./folding";
import { link } from "./host";
import { matrixView } from "./matrix";

export function morphsView(morphs: Morph[], key: string): HTMLElement {
  const featuresView = (features: FeatureNode, own: string) =>
    foldable(own, "own", false, ["features"], () => [matrixView(features, own)]);
  const card = (morph: Morph, index: number) =>
    html(
      "li",
      {},
      html("div", { class: "form", title: !morph.form && "A null morph" }, code(morph.form || "∅")),
      html("div", {}, link(morph)),
      morph.type && html("div", { class: "type" }, link(morph.type)),
      morph.features && featuresView(morph.features, `${key} morph ${index}`),
    );
  return html("ol", { class: "morphs" }, ...morphs.map(card));
}

/** One symbol, with a space or a lone accent made visible. */
function symbol(text: string): HTMLElement {
  if (!text) {
    return html("span", { class: "code faint", title: "Nothing" }, "0");
  }
  return code(text.replace(/^\p{M}/u, "◌$&").replaceAll(" ", "␣"));
}

function identity({ name, location }: Link): string {
  return JSON.stringify([name, location?.uri, location?.range.start]);
}

function isSpelledFurther({ stages }: Analysis): boolean {
  return stages?.some(({ side }) => side === "below") ?? false;
}

/** Whether the pairs tell anything that the stages after them do not. */
export function hasSpelling(analysis: Analysis): boolean {
  const isTelling = (pair: Pair) => pair.lexical !== pair.surface || pair.rules.length > 0 || !!pair.violated?.length;
  return isSpelledFurther(analysis) ? analysis.alignment.some(isTelling) : analysis.alignment.length > 0;
}

export function alignmentView(analysis: Analysis): HTMLElement {
  const { alignment, morphs } = analysis;
  const starts = alignment.flatMap((pair, index) => (index && pair.morph === alignment[index - 1]?.morph ? [] : index));
  const row = (name: string, heading: Node | string, content: (pair: Pair) => Node | undefined) => {
    const cells = alignment.map((pair, index) => {
      const looks = { first: starts.includes(index), changed: pair.lexical !== pair.surface, bad: pair.violated?.length };
      return html("td", { class: classes(looks) }, content(pair));
    });
    return html("tr", { class: name }, html("th", { scope: "row" }, heading), ...cells);
  };
  const owners = starts.map((start, index) => {
    const colspan = (starts[index + 1] ?? alignment.length) - start;
    return html("td", { colspan, class: "first" }, code(morphs[alignment[start]?.morph ?? -1]?.name ?? ""));
  });
  const mark = (rule: string, pair: Pair) => {
    if (pair.violated?.some((other) => identity(other) === rule)) {
      return html("span", { class: "failure", title: "The rule is violated here" }, "✗");
    }
    const applies = pair.rules.some((other) => identity(other) === rule);
    return applies ? html("span", { title: "The rule applies here" }, "●") : undefined;
  };
  const rules = new Map(
    alignment.flatMap((pair) => [...pair.rules, ...(pair.violated ?? [])]).map((rule) => [identity(rule), rule]),
  );
  return table(
    "alignment",
    morphs.length > 0 && html("tr", { class: "owners" }, html("th", {}), ...owners),
    row("lexical", "lexical", (pair) => symbol(pair.lexical)),
    row("surface", isSpelledFurther(analysis) ? "result" : "surface", (pair) => symbol(pair.surface)),
    ...[...rules].map(([key, rule]) => row("rule", link(rule), (pair) => mark(key, pair))),
  );
}
