/** The page of the word panel. */

import type { WordReport } from "../src/protocol";
import { analysisView, rejectionView } from "./analysis";
import { html, prose } from "./dom";
import { foldable } from "./folding";
import { link, onView, send } from "./host";
import { paradigmView } from "./paradigm";

const TYPING_REST_MS = 250;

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
    ...report.rejections.map((rejection, index) => rejectionView(rejection, index)),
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
