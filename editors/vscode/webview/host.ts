/** The page's line to the extension. */

import type { PageMessage, View, Waiting } from "../src/messages";
import type { Link, Location } from "../src/protocol";
import { code, html } from "./dom";

declare function acquireVsCodeApi(): { postMessage(message: PageMessage): void };

const api = acquireVsCodeApi();

export function send(message: PageMessage): void {
  api.postMessage(message);
}

const WAITING = { searching: "Searching…", updating: "Updating…" };

/** Calls `render` with each view that differs from the one before. Meanwhile the old one is hidden, or dimmed. */
export function onView<Content>(render: (view: View<Content>) => void): void {
  const notice = html("p", { class: "waiting", role: "status" });
  document.querySelector("main")?.before(notice);
  let last = "";
  window.addEventListener("message", ({ data }: MessageEvent<View<Content> | Waiting>) => {
    document.body.dataset.waiting = "waiting" in data ? data.waiting : "";
    notice.textContent = "waiting" in data ? WAITING[data.waiting] : "";
    if ("waiting" in data) {
      return;
    }
    const text = JSON.stringify(data);
    if (text !== last) {
      last = text;
      render(data);
    }
  });
  send({ kind: "loaded" });
}

/** Makes an element act on a click and on Enter. */
export function activates<T extends HTMLElement | SVGElement>(element: T, action: () => void): T {
  element.setAttribute("tabindex", "0");
  element.setAttribute("role", "link");
  element.addEventListener("click", action);
  element.addEventListener("keydown", (event) => {
    if ((event as KeyboardEvent).key === "Enter") {
      action();
    }
  });
  return element;
}

export function button(label: string, title: string, action: () => void): HTMLButtonElement {
  const element = html("button", { title }, label);
  element.addEventListener("click", action);
  return element;
}

export function describePlace({ uri, range }: Location): string {
  return `${decodeURIComponent(uri.slice(uri.lastIndexOf("/") + 1))}, line ${range.start.line + 1}`;
}

/** A name that leads to its declaration, if it has one. */
export function link({ name, location }: Link): HTMLElement {
  return location
    ? activates(html("a", { title: describePlace(location) }, code(name)), () => send({ kind: "reveal", location }))
    : code(name);
}
