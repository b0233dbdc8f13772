/** Draws a graph as SVG, in the colours of the theme. */

import type { Graph, GraphNode } from "../src/protocol";
import { classes, svg } from "./dom";
import { activates, describePlace, send } from "./host";
import { type Layout, layOut, type Point, type Route, type Size, type Sketch } from "./layout";

const LINE_HEIGHT = 16;
const MARGIN = 12;
const LABEL_COLUMNS = 24;
const LABEL_LINES = 4;
const DETAIL_COLUMNS = 36;
const TIGHT_FIT = 0.75;

interface Line {
  text: string;
  name: "label" | "detail" | "edge-label" | "fault";
}

function shorten(text: string, columns: number): string {
  const letters = Array.from(new Intl.Segmenter().segment(text), ({ segment }) => segment);
  return letters.length > columns ? `${letters.slice(0, columns - 1).join("")}…` : text;
}

/** The first lines of an edge's label; the whole of it is the edge's tooltip. */
function labelLines(label: string): Line[] {
  const lines: string[] = [];
  for (const word of label.split(/\s+/).filter(Boolean)) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + word.length < LABEL_COLUMNS) {
      lines[lines.length - 1] = `${last} ${word}`;
    } else {
      lines.push(shorten(word, DETAIL_COLUMNS));
    }
  }
  const shown = lines.length > LABEL_LINES ? [...lines.slice(0, LABEL_LINES - 1), "…"] : lines;
  return shown.map((text) => ({ text, name: "edge-label" }));
}

function nodeLines({ label, details, unreachable, dead }: GraphNode): Line[] {
  const faults = [...(unreachable ? ["unreachable"] : []), ...(dead ? ["dead"] : [])];
  return [
    { text: label, name: "label" },
    ...(details ?? []).map((text): Line => ({ text: shorten(text, DETAIL_COLUMNS), name: "detail" })),
    ...faults.map((text): Line => ({ text, name: "fault" })),
  ];
}

function textView(lines: Line[], [x, y]: Point): SVGGElement {
  const top = y - ((lines.length - 1) * LINE_HEIGHT) / 2;
  return svg("g", {}, ...lines.map(({ text, name }, row) => svg("text", { class: name, x, y: top + row * LINE_HEIGHT }, text)));
}

/** The sizes of blocks of text, from one trial rendering of them all. */
function measure(blocks: Line[][]): Size[] {
  const views = blocks.map((lines) => textView(lines, [0, 0]));
  const trial = svg("svg", { class: "trial" }, ...views);
  document.body.append(trial);
  const sizes = views.map((view) => ({ width: view.getBBox().width, height: view.childElementCount * LINE_HEIGHT }));
  trial.remove();
  return sizes;
}

function padded({ width, height }: Size): Size {
  return { width: width + 6, height: height + 4 };
}

function outline({ width, height }: Size, round: boolean): Size {
  if (!round) {
    return { width: width + 20, height: height + 10 };
  }
  const tall = height * 1.2 + 20;
  return { width: Math.max(tall, width * 1.2 + 20), height: tall };
}

function nodeView(node: GraphNode, { width, height, round }: Sketch["nodes"][number], [x, y]: Point): SVGGElement {
  const ellipse = (inset: number) => svg("ellipse", { cx: x, cy: y, rx: width / 2 - inset, ry: height / 2 - inset });
  const { location, unreachable, dead } = node;
  const notes = [
    ...(node.details ?? []),
    unreachable && "No path from the start leads here.",
    dead && "No path leads from here to a final state.",
    location && describePlace(location),
  ];
  const view = svg(
    "g",
    { class: classes({ node: true, unreachable, dead }) },
    svg("title", {}, notes.filter(Boolean).join("\n")),
    round ? ellipse(0) : svg("rect", { x: x - width / 2, y: y - height / 2, width, height, rx: 4 }),
    node.final && ellipse(3.5),
    textView(nodeLines(node), [x, y]),
  );
  return location ? activates(view, () => send({ kind: "reveal", location })) : view;
}

function arrowhead([x, y]: Point, tip: Point): SVGPolygonElement {
  const [across, along] = [(tip[1] - y) * 0.4, (tip[0] - x) * 0.4];
  return svg("polygon", { points: [tip, [x + across, y - along], [x - across, y + along]].join(" ") });
}

function edgeView({ curve, tip, label }: Route, text: string): SVGGElement {
  const [start, ...rest] = curve;
  const end = rest.at(-1);
  return svg(
    "g",
    { class: "edge" },
    svg("title", {}, text),
    start && svg("path", { d: `M${start.join()} C${rest.join(" ")}` }),
    end && tip && arrowhead(end, tip),
    label && textView(labelLines(text), label),
  );
}

/** From left to right, unless that is cramped and from the top down fits better. */
async function bestLayout(sketch: Sketch, room: Size): Promise<Layout> {
  const fit = ({ width, height }: Size) => Math.min(room.width / width, room.height / height);
  const level = await layOut(sketch, "LR");
  const upright = fit(level) < TIGHT_FIT ? await layOut(sketch, "TB") : level;
  return fit(upright) > fit(level) ? upright : level;
}

/** Where one begins to read: at the start state, at the type that was asked for, or else at the hierarchy's root. */
function origin({ kind, name, nodes, edges }: Graph): GraphNode | undefined {
  if (kind === "automaton") {
    return nodes.find(({ start }) => start);
  }
  const heirs = new Set(edges.map(({ target }) => target));
  return nodes.find(({ label }) => label === name) ?? nodes.find(({ id }) => !heirs.has(id));
}

export async function draw(graph: Graph, room: Size): Promise<SVGSVGElement> {
  const { kind, nodes, edges } = graph;
  const first = origin(graph);
  const round = kind === "automaton";
  const index = new Map(nodes.map(({ id }, position) => [id, position]));
  const labels = measure(edges.map(({ label }) => labelLines(label ?? ""))).map(padded);
  const sketch: Sketch = {
    nodes: measure(nodes.map(nodeLines)).map((size) => ({ ...outline(size, round), round })),
    edges: edges.map(({ source, target, label }, position) => ({
      source: index.get(source) ?? 0,
      target: index.get(target) ?? 0,
      label: label ? labels[position] : undefined,
      arrow: round,
    })),
  };
  // The arrow into a start state comes from a node that is not drawn.
  nodes.forEach(({ start }, target) => {
    if (start) {
      sketch.edges.push({ source: sketch.nodes.push({ width: 1, height: 1, round }) - 1, target, arrow: true });
    }
  });
  const layout = await bestLayout(sketch, room);
  const [width, height] = [layout.width + 2 * MARGIN, layout.height + 2 * MARGIN];
  return svg(
    "svg",
    { class: kind, width, height, viewBox: [-MARGIN, -MARGIN, width, height].join(" ") },
    ...layout.routes.map((route, position) => edgeView(route, edges[position]?.label ?? "")),
    ...nodes.map((node, position) => {
      const [shape, centre] = [sketch.nodes[position], layout.centres[position]];
      const view = shape && centre && nodeView(node, shape, centre);
      view?.classList.toggle("origin", node === first);
      return view;
    }),
  );
}
