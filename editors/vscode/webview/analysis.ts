/** One analysis of a word, or one near miss. */

import type { Analysis, Rejection } from "../src/protocol";
import { alignmentView, hasSpelling, morphsView } from "./alignment";
import { type Child, code, html, joined, prose } from "./dom";
import { foldable } from "./folding";
import { link } from "./host";
import { matrixView } from "./matrix";
import { stagesView } from "./stages";
import { tableauView } from "./tableau";

function part(title: string, ...content: Child[]): HTMLElement {
  return html("section", {}, html("h3", {}, title), ...content);
}

function derivation(analysis: Analysis, key: string): HTMLElement {
  const { morphs, tableaux, features, stages } = analysis;
  const [below = [], above = []] = ["below", "above"].map((side) => stages?.filter((change) => change.side === side));
  return html(
    "div",
    { class: "flow" },
    morphs.length > 0 && part("Morphs", morphsView(morphs, key)),
    hasSpelling(analysis) && part("Two-level rules", alignmentView(analysis)),
    below.length > 0 && part("Stages to the word", stagesView(below)),
    above.length > 0 && part("Stages to the reading", stagesView(above)),
    !!tableaux?.length && part("Ranking", ...tableaux.map(tableauView)),
    features && part("Feature structure", matrixView(features, key)),
  );
}

export function analysisView(analysis: Analysis, index: number): HTMLElement {
  const { reading, surface } = analysis;
  const title = joined([reading, surface].filter(Boolean).map(code), " ↔ ");
  const key = `analysis ${index}`;
  return foldable(key, "block analysis", index === 0, [html("h2", {}, ...title)], () => [derivation(analysis, key)]);
}

/** Only the first is unfolded, and none unless `unfolds`. */
export function rejectionView({ message, causes, attempt }: Rejection, index: number, unfolds = true): HTMLElement {
  const key = `rejection ${index}`;
  const title = attempt?.reading ? ["Nearly ", code(attempt.reading)] : [index === 0 ? "Why" : "Another near miss"];
  return foldable(key, "block rejection", unfolds && index === 0, [html("h2", {}, ...title)], () => [
    html(
      "div",
      { class: "reason" },
      html("p", {}, ...prose(message)),
      causes.length > 0 && html("p", {}, "See ", ...joined(causes.map(link), " · ")),
    ),
    attempt && derivation(attempt, key),
  ]);
}
