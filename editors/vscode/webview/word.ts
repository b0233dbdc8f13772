/** The page of the word panel. */

import type { Analysis, Rejection, WordReport } from "../src/protocol";
import { alignmentView, hasSpelling, morphsView } from "./alignment";
import { type Child, code, html, joined, prose } from "./dom";
import { foldable } from "./folding";
import { link, onView, send } from "./host";
import { matrixView } from "./matrix";
import { paradigmView } from "./paradigm";
import { stagesView } from "./stages";
import { tableauView } from "./tableau";

const TYPING_REST_MS = 250;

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

function analysisView(analysis: Analysis, index: number): HTMLElement {
  const { reading, surface } = analysis;
  const title = joined([reading, surface].filter(Boolean).map(code), " ↔ ");
  const key = `analysis ${index}`;
  return foldable(key, "block analysis", index === 0, [html("h2", {}, ...title)], () => [derivation(analysis, key)]);
}

function rejectionView({ message, causes, attempt }: Rejection, index: number): HTMLElement {
  const key = `rejection ${index}`;
  const title = attempt?.reading ? ["Nearly ", code(attempt.reading)] : [index === 0 ? "Why" : "Another near miss"];
  return foldable(key, "block rejection", index === 0, [html("h2", {}, ...title)], () => [
    html(
      "div",
      { class: "reason" },
      html("p", {}, ...prose(message)),
      causes.length > 0 && html("p", {}, "See ", ...joined(causes.map(link), " · ")),
    ),
    attempt && derivation(attempt, key),
  ]);
}

function verdict({ analyses, rejections, paradigms }: WordReport): HTMLElement {
  if (analyses.length > 0) {
    return html("span", { class: "verdict success" }, `✓ ${analyses.length} analys${analyses.length > 1 ? "e" : "i"}s`);
  }
  const lemma = rejections.length === 0 && paradigms.length > 0;
  return html("span", { class: lemma ? "verdict" : "verdict failure" }, lemma ? "a lemma" : "✗ rejected");
}

function reportView(report: WordReport): HTMLElement {
  const readings = new Set(report.analyses.map(({ reading }) => reading));
  return html(
    "div",
    {},
    html("header", {}, html("h1", {}, html("bdi", {}, report.text)), verdict(report)),
    report.note ? html("p", { class: "faint" }, ...prose(report.note)) : null,
    ...report.analyses.map(analysisView),
    ...report.rejections.map(rejectionView),
    ...report.paradigms.map((paradigm, index) =>
      foldable(`paradigm ${index}`, "block", true, [html("h2", {}, "Paradigm of ", link(paradigm.lemma))], () =>
        paradigmView(paradigm, readings),
      ),
    ),
  );
}

const hint = "Type a word, a reading or a lemma";
const input = html("input", { type: "text", dir: "auto", spellcheck: "false", placeholder: hint, "aria-label": hint });
const main = html("main", {});
document.body.append(html("nav", {}, input), main);

let timer: number | undefined;
function lookUp(delay: number): void {
  clearTimeout(timer);
  timer = setTimeout(() => send({ kind: "choose", text: input.value }), delay);
}
input.addEventListener("input", () => lookUp(TYPING_REST_MS));
input.addEventListener("keydown", ({ key }) => {
  if (key === "Enter") {
    lookUp(0);
  }
});

onView<WordReport>((view) => {
  if ("problem" in view) {
    main.replaceChildren(html("p", { class: "notice" }, ...prose(view.problem)));
    return;
  }
  const typing = document.hasFocus() && document.activeElement === input;
  if (!typing && input.value.trim().normalize() !== view.content.text.normalize()) {
    input.value = "";
  }
  main.replaceChildren(reportView(view.content));
});
