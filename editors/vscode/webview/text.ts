/** The page of the text panel. */

import type { TextContent } from "../src/messages";
import type { Coverage } from "../src/pages";
import type { Token } from "../src/protocol";
import { type Child, classes, html, prose } from "./dom";
import { inquiryView } from "./guesses";
import { activates, button, onView, send } from "./host";

const number = new Intl.NumberFormat("en");

/** Rounded down, so that 100% means all. */
function share({ words, known }: Coverage): string {
  return `${(words ? Math.floor((known * 1000) / words) / 10 : 0).toFixed(1)}%`;
}

function coverageView({ coverage, pages }: TextContent): Child[] {
  const { words, known, counted } = coverage;
  const progress = counted < pages ? ` so far, in ${number.format(counted)} of ${number.format(pages)} pages` : "";
  return [
    html("strong", { class: "share" }, share(coverage)),
    html("span", { class: "count" }, `${number.format(known)} of ${number.format(words)} words known${progress}`),
    html("meter", { value: known, max: words || 1, "aria-label": "Known words" }),
  ];
}

function sourceView({ name, grammar, page, pages }: TextContent): Child[] {
  const turn = (label: string, title: string, to: number) => {
    const element = button(label, title, () => send({ kind: "turn", page: to }));
    element.disabled = to < 0 || to >= pages;
    return element;
  };
  const change = activates(html("a", { title: "Choose another grammar" }, grammar), () => send({ kind: "changeGrammar" }));
  const pager = [turn("‹", "Previous page", page - 1), ` ${page + 1} / ${pages} `, turn("›", "Next page", page + 1)];
  return [
    html("span", { class: "faint" }, html("bdi", {}, name), " with ", change),
    pages > 1 && html("span", { class: "pager" }, ...pager),
  ];
}

function asks<T extends HTMLElement>(element: T, word: string): T {
  element.dataset.word = word;
  return activates(element, () => send({ kind: "inquire", word }));
}

function unknownView({ unknown }: Coverage): Child[] {
  const words = unknown.map(({ word, times }) =>
    asks(html("a", {}, html("bdi", {}, word), times > 1 && html("small", {}, ` ${number.format(times)}`)), word),
  );
  return words.length > 0 ? [html("span", { class: "faint" }, "Unknown:"), ...words] : [];
}

/** Punctuation that follows a word closely shares its column, which the gloss may have made much wider. */
function sentenceView(tokens: Token[]): HTMLElement {
  const columns: HTMLElement[] = [];
  for (const [index, token] of tokens.entries()) {
    const last = columns.at(-1);
    if (last && tokens[index - 1]?.joined && !token.unknown && !token.readings) {
      last.firstElementChild?.append(token.text);
      last.classList.toggle("joined", !!token.joined);
    } else {
      columns.push(tokenView(token));
    }
  }
  return html("p", { class: "sentence", dir: "auto" }, ...columns);
}

function tokenView({ text, unknown, morphs, gloss, readings, joined }: Token): HTMLElement {
  const element = html(
    "span",
    { class: classes({ token: true, unknown, joined }), title: readings?.join("\n") },
    html("span", { class: "written" }, text),
    html("bdi", { class: "cut" }, morphs ?? ""),
    html("bdi", { class: "gloss" }, unknown ? "???" : (gloss ?? "")),
  );
  return unknown ? asks(element, text) : element;
}

function textView({ sentences, note }: TextContent): Child[] {
  return [
    note ? html("p", { class: "notice" }, ...prose(note)) : null,
    sentences.length === 0 && html("p", { class: "notice" }, "There is no text here yet."),
    ...sentences.map(sentenceView),
  ];
}

const figures = html("div", { class: "coverage", role: "status" });
const source = html("div", { class: "source" });
const commonest = html("div", { class: "commonest" });
const main = html("main", {});
const aside = html("aside", {});
document.body.append(html("nav", {}, figures, source, commonest), main, aside);

const drawn = new Map<HTMLElement, string>();

/** Only a part whose data has changed is drawn again, so that the others keep the focus and the selection. */
function draw(part: HTMLElement, data: unknown, children: () => Child[]): void {
  const key = JSON.stringify(data);
  if (drawn.get(part) !== key) {
    drawn.set(part, key);
    part.replaceChildren(...children().filter((child) => child !== false && child != null));
  }
}

let before: TextContent | undefined;

onView<TextContent>((view) => {
  if ("problem" in view) {
    for (const part of [figures, source, commonest, aside]) {
      draw(part, null, () => []);
    }
    draw(main, view, () => [html("p", { class: "notice" }, ...prose(view.problem))]);
    return;
  }
  const { content } = view;
  const { name, grammar, version, page, pages, coverage, inquiry } = content;
  draw(figures, [coverage, pages], () => coverageView(content));
  draw(source, [name, grammar, page, pages], () => sourceView(content));
  draw(commonest, coverage.unknown, () => unknownView(coverage));
  draw(main, [content.sentences, content.note], () => textView(content));
  draw(aside, [inquiry, version], () => (inquiry ? inquiryView(inquiry, version) : []));
  for (const element of document.querySelectorAll<HTMLElement>("[data-word]")) {
    element.classList.toggle("asked", element.dataset.word === inquiry?.word);
  }
  if (page !== before?.page || name !== before.name) {
    main.scrollTop = 0;
  }
  if (inquiry?.word !== before?.inquiry?.word || inquiry?.problem !== before?.inquiry?.problem) {
    aside.scrollTop = 0;
  }
  before = content;
});
