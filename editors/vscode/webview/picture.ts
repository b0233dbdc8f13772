/** The page of the picture panel. */

import type { Graph } from "../src/protocol";
import { type Child, html, prose } from "./dom";
import { draw } from "./drawing";
import { onView, send } from "./host";

/** Past this many edges the layout takes seconds, so it waits to be asked for. */
const MOST_EDGES_UNASKED = 400;
const ZOOM_STEP = 1.25;
/** The range in which a picture is scaled to fit by itself: any smaller and its text cannot be read. */
const [SMALLEST_FIT, LARGEST_FIT] = [0.7, 1.3];

const chooser = html("select", { "aria-label": "What to draw" });
const main = html("main", {});
const legend = html("footer", { class: "faint" });
let picture: SVGSVGElement | undefined;
/** The scale that the user chose, if any. */
let zoom: number | undefined;
let latest: Graph | undefined;
let drawnName: Graph["name"];

function fittingScale(): number {
  const { width = 1, height = 1 } = picture?.viewBox.baseVal ?? {};
  return Math.min((main.offsetWidth - 2) / width, (main.offsetHeight - 2) / height, LARGEST_FIT);
}

function scale(): number {
  return zoom ?? Math.max(fittingScale(), SMALLEST_FIT);
}

function resize(chosen = zoom): void {
  zoom = chosen;
  picture?.setAttribute("width", String(picture.viewBox.baseVal.width * scale()));
  picture?.setAttribute("height", String(picture.viewBox.baseVal.height * scale()));
}

function button(text: string, title: string, action: () => void): HTMLElement {
  const element = html("button", { type: "button", title }, text);
  element.addEventListener("click", action);
  return element;
}

function say(...message: Child[]): void {
  picture = undefined;
  main.replaceChildren(html("p", { class: "notice" }, ...message));
}

function describe({ kind, nodes }: Graph): string {
  const count = (noun: string) => `${nodes.length} ${noun}${nodes.length === 1 ? "" : "s"}`;
  const key =
    kind === "hierarchy"
      ? `${count("type")}, each after its parents, with the features that it introduces.`
      : `${count("state")}. A double ring is final.`;
  return nodes.some((node) => node.location) ? `${key} Click a name to see its source.` : key;
}

async function show(graph: Graph): Promise<void> {
  try {
    const drawn = await draw(graph, { width: main.offsetWidth, height: main.offsetHeight });
    if (graph === latest) {
      const { scrollLeft, scrollTop } = main;
      const isRedrawn = picture !== undefined && drawnName === graph.name;
      main.replaceChildren((picture = drawn));
      drawnName = graph.name;
      resize();
      if (isRedrawn) {
        main.scrollTo(scrollLeft, scrollTop);
      } else {
        drawn.querySelector(".origin")?.scrollIntoView({ block: "center", inline: "center" });
      }
    }
  } catch (error) {
    say(`This picture could not be laid out (${String(error)}). “DOT” gives it as text for Graphviz.`);
  }
}

chooser.addEventListener("change", () => send({ kind: "choose", text: chooser.value }));
window.addEventListener("resize", () => resize());
document.body.append(
  html(
    "nav",
    {},
    chooser,
    button("−", "Zoom out", () => resize(scale() / ZOOM_STEP)),
    button("+", "Zoom in", () => resize(scale() * ZOOM_STEP)),
    button("Fit", "Show the whole picture", () => resize(fittingScale())),
    button("DOT", "Open the picture as Graphviz text", () => send({ kind: "export" })),
  ),
  main,
  legend,
);

onView<Graph>((view) => {
  const graph = "content" in view ? view.content : undefined;
  if (graph?.name !== latest?.name) {
    zoom = undefined;
  }
  latest = graph;
  legend.textContent = graph ? describe(graph) : "";
  if ("problem" in view) {
    say(...prose(view.problem));
    return;
  }
  const { name, choices, edges } = view.content;
  chooser.replaceChildren(new Option("Type hierarchy", ""), ...choices.map((choice) => new Option(choice, choice)));
  chooser.value = name ?? "";
  if (edges.length > MOST_EDGES_UNASKED) {
    const anyway = button("Draw it", "Draw it anyway", () => void show(view.content));
    say(`This picture has ${edges.length} edges, and drawing it may take a while. `, anyway);
  } else {
    void show(view.content);
  }
});
