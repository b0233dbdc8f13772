/** What a user does in VS Code. Every step waits for its visible effect, never for a length of time. */

import { basename } from "node:path";
import { setTimeout } from "node:timers/promises";
import type { FrameLocator, Locator, Page } from "playwright-core";
import { PATIENCE_MS, REPORT } from "./codeServer";

/** How long a gesture may show no effect before it is made again. */
export const ATTEMPT = { timeout: 8_000 };

/** Repeats an action until it ends without an error. Only for what can be done twice without harm. */
export async function eventually<T>(action: () => Promise<T> | T): Promise<T> {
  const deadline = Date.now() + PATIENCE_MS;
  for (;;) {
    try {
      return await action();
    } catch (error) {
      if (Date.now() > deadline) {
        throw error;
      }
      await setTimeout(250);
    }
  }
}

export class Workbench {
  constructor(readonly page: Page) {}

  find(selector: string, hasText?: string | RegExp): Locator {
    return this.page.locator(selector, { hasText }).filter({ visible: true }).first();
  }

  /** Types into the quick input and takes the row that has the text. */
  private async pick(typed: string, row: string): Promise<void> {
    await eventually(async () => {
      // A key press would be lost to a webview that has the focus.
      await this.page.keyboard.press("Escape");
      await this.find(".command-center-center").click(ATTEMPT);
      await this.find(".quick-input-box input").fill(typed, ATTEMPT);
      await this.find(".quick-input-list .monaco-list-row", row).click(ATTEMPT);
    });
  }

  async command(title: string): Promise<void> {
    await this.pick(`>${title}`, title);
  }

  /** Opens a file of the folder's top level. */
  async open(file: string): Promise<void> {
    await this.command("File: Focus on Files Explorer");
    await this.find(".explorer-folders-view .monaco-list-row", file).dblclick();
    await this.editing(file);
  }

  /** Opens a file anywhere in the folder, by its path. */
  async openPath(path: string): Promise<void> {
    const name = basename(path);
    await this.pick(path, name);
    await this.editing(name);
  }

  async editing(file: string): Promise<void> {
    await this.find(`.monaco-editor.focused[data-uri$="/${file}"]`).waitFor();
  }

  async goTo(line: number, column: number): Promise<void> {
    await this.pick(`:${line}:${column}`, `line ${line}`);
    await this.cursorAt(line, column);
  }

  async cursorAt(line: number, column?: number): Promise<void> {
    await this.find(".statusbar-item", new RegExp(`Ln ${line}, Col ${column ?? "\\d+"}\\b`)).waitFor();
  }

  /** Replaces the `length` characters at the cursor. */
  async replace(length: number, text: string): Promise<void> {
    for (let count = 0; count < length; count++) {
      await this.page.keyboard.press("Shift+ArrowRight");
    }
    await this.page.keyboard.insertText(text);
  }

  async save(): Promise<void> {
    await this.find(".tab.dirty").waitFor();
    await this.command("File: Save All Files");
    await this.find(".tab.dirty").waitFor({ state: "hidden" });
  }

  /** The page of the only open panel. */
  get panel(): FrameLocator {
    return this.page.frameLocator("iframe.webview").frameLocator("#active-frame");
  }

  async setTheme(colorScheme: "light" | "dark"): Promise<void> {
    await this.page.emulateMedia({ colorScheme });
    await this.find(`.monaco-workbench.${colorScheme === "dark" ? "vs-dark" : "vs"}`).waitFor();
  }

  async screenshot(name: string): Promise<void> {
    await this.page.screenshot({ path: `${REPORT}/${name}.png`, animations: "disabled" });
  }
}
