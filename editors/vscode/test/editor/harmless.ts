/** The editor must do no harm: to a file, to a test's meaning, or to the user's picture of what passes. */

import assert from "node:assert/strict";
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { CodeServer } from "./codeServer";
import { ATTEMPT, eventually, type Workbench } from "./workbench";

interface Setting {
  scenario: (name: string, steps: () => Promise<void>) => void;
  server: CodeServer;
  workbench: () => Workbench;
  serverIs: (pattern: RegExp) => Promise<void>;
}

type Files = Record<string, string | Buffer>;

const TYPES = "enum num := sg | pl\ntype stem := morph & [NUM num]\n";
const DOGS = `alphabet d e h n u
lexicon morph
  Hund "hunde"
word morph
test words
  Hund <=> hunde
`;

export function harmlessScenarios({ scenario, server, workbench, serverIs }: Setting): void {
  let count = 0;

  /** A scenario with a folder of its own, which the next one deletes. `path` gives a file's whole path. */
  function within(name: string, files: Files, steps: (code: Workbench, path: (file: string) => string) => Promise<void>) {
    const folder = join(server.folder, `case${++count}`, "grammar");
    const before = join(server.folder, `case${count - 1}`);
    scenario(name, async () => {
      rmSync(before, { recursive: true, force: true });
      mkdirSync(folder, { recursive: true });
      Object.entries(files).forEach(([file, content]) => writeFileSync(join(folder, file), content));
      await steps(workbench(), (file) => join(folder, file));
    });
  }

  /** The count at the top of the Testing view, as passed and all. */
  async function summary(code: Workbench): Promise<{ failed: number; all: number }> {
    const text = await code.find(".result-summary").innerText(ATTEMPT);
    const [passed = NaN, all = NaN] = (/(\d+)\/(\d+)/.exec(text) ?? []).slice(1).map(Number);
    return { failed: all - passed, all };
  }

  async function failures(code: Workbench, expected: number): Promise<void> {
    await eventually(async () => assert.equal((await summary(code)).failed, expected));
  }

  async function renameValue(code: Workbench): Promise<void> {
    await code.goTo(1, TYPES.indexOf("pl") + 1);
    await eventually(async () => {
      await code.page.keyboard.press("F2");
      await code.find(".rename-box input").fill("plural", ATTEMPT);
    });
    await code.page.keyboard.press("Enter");
  }

  const table = "name\tNUM\nbär\tpl\n";
  const bears = `${TYPES}alphabet b r ä\nlexicon stem from "bears.tsv"\nword stem\n`;
  const western = Buffer.from(table, "latin1");

  within("a rename leaves a table in cp1252 alone, closed or misread, and reaches it in UTF-8", { "bears.morph": bears, "bears.tsv": western }, async (code, path) => {
    await code.openPath(path("bears.morph"));
    await serverIs(/found no errors and 1 warning/);
    await renameValue(code);
    await code.find(".notification-list-item", /Convert .bears\.tsv. to UTF-8.*cp1252/).waitFor();
    await code.screenshot("rename-refused");
    await code.command("Notifications: Clear All Notifications");

    await code.openPath(path("bears.tsv"));
    await code.find(".view-line", "b\ufffdr").waitFor();
    await serverIs(/found 1 error/);
    await code.openPath(path("bears.morph"));
    await renameValue(code);
    await code.find(".notification-list-item", /opened in another encoding/).waitFor();
    await code.command("Notifications: Clear All Notifications");
    await code.command("File: Save All Files");
    assert.deepEqual(readFileSync(path("bears.tsv")), western);
    assert.equal(readFileSync(path("bears.morph"), "utf8"), bears);

    await code.command("View: Close All Editor Groups");
    writeFileSync(path("bears.tsv"), `\ufeff${table}`);
    await code.openPath(path("bears.morph"));
    await serverIs(/found no errors and no warnings/);
    await renameValue(code);
    await eventually(async () => {
      await code.command("File: Save All Files");
      assert.equal(readFileSync(path("bears.tsv"), "utf8"), `\ufeff${table.replace("pl", "plural")}`);
    });
  });

  within("Enter ends a test's line and takes no completion", { "dogs.morph": DOGS }, async (code, path) => {
    const { keyboard } = code.page;
    const offer = code.find(".suggest-widget .monaco-list-row", /hunde|Hund/);
    await code.openPath(path("dogs.morph"));
    await serverIs(/found no errors/);
    await code.goTo(6, "  Hund <=> hunde".length + 1);
    for (const [before, typed] of [["Hund <=> ", "hund"], ["*", "hun"]] as const) {
      await keyboard.press("Enter");
      await keyboard.insertText(before);
      await eventually(async () => {
        await keyboard.press("Control+Space");
        await offer.waitFor(ATTEMPT);
      });
      await keyboard.type(typed);
      await offer.waitFor();
    }
    await code.screenshot("completion");
    await keyboard.press("Enter");
    await code.cursorAt(9);
    await code.save();
    assert.deepEqual(readFileSync(path("dogs.morph"), "utf8").split("\n").slice(6, 8), ["  Hund <=> hund", "  *hun"]);
  });

  const tested = {
    "kennel.morph": `import "failing.morph"\nimport "passing.morph"\n${DOGS}`,
    "failing.morph": "test words\n  hund\n  hun\n  hu\n",
    "passing.morph": "test words\n  hunde\n  *hund\n",
  };

  within("the Testing view sums up all files, and drops those that are gone", tested, async (code, path) => {
    const row = (name: string) => code.find(".test-explorer .monaco-list-row", name);
    await code.openPath(path("kennel.morph"));
    await code.command("Testing: Focus on Test Explorer View");
    await failures(code, 3);
    const { all } = await summary(code);
    assert.ok(all >= 6);
    await row("failing.morph").locator(".codicon-testing-failed-icon").waitFor();
    await code.screenshot("tests-summed-up");
    rmSync(path(""), { recursive: true });
    for (const file of Object.keys(tested)) {
      await row(file).waitFor({ state: "hidden" });
    }
    await eventually(async () => assert.deepEqual(await summary(code), { failed: 0, all: all - 6 }));
  });

  within("a failure goes when the edit that caused it is undone, or closed unsaved", { "undone.morph": DOGS }, async (code, path) => {
    await code.command("Testing: Focus on Test Explorer View");
    await code.openPath(path("undone.morph"));
    for (const command of ["Undo", "View: Revert and Close Editor"]) {
      await code.find(".codelens-decoration a", "1 passed").waitFor();
      await code.goTo(3, '  Hund "hunde'.length + 1);
      await code.page.keyboard.insertText("n");
      await code.find(".tab.dirty").waitFor();
      await eventually(async () => {
        await code.find(".codelens-decoration a").click(ATTEMPT);
        await code.find(".codelens-decoration a", "1 failed").waitFor(ATTEMPT);
      });
      await failures(code, 1);
      await code.openPath(path("undone.morph"));
      await (command === "Undo" ? code.page.keyboard.press("Control+z") : code.command(command));
      await failures(code, 0);
      await code.find(".squiggly-error").waitFor({ state: "hidden" });
    }
    await code.find(".test-explorer .monaco-list-row", "undone.morph").locator(".codicon-testing-passed-icon").waitFor();
  });

  const whole = `import "part.morph"\n${TYPES}alphabet a b\nword stem\n`;
  const part = "lexicon stem\n  ab [NUM sg]\n  ba [NUM pl]\n";

  within("imports follow a file that is renamed, and one that nothing imports says so", { "whole.morph": whole, "part.morph": part }, async (code, path) => {
    await code.openPath(path("part.morph"));
    await serverIs(/found no errors/);
    await code.command("File: Reveal Active File in Explorer View");
    await code.find(".explorer-folders-view .monaco-list-row.focused", "part.morph").waitFor();
    await code.page.keyboard.press("F2");
    await code.find(".explorer-folders-view input").fill("piece.morph");
    await code.page.keyboard.press("Enter");
    await code.find(".monaco-dialog-box .monaco-button", /^OK$/).click();
    await eventually(async () => {
      await code.command("File: Save All Files");
      assert.equal(readFileSync(path("whole.morph"), "utf8"), whole.replace("part", "piece"));
    });
    await serverIs(/found no errors/);

    await code.command("View: Close All Editor Groups");
    writeFileSync(path("loose.morph"), part);
    await code.openPath(path("loose.morph"));
    await serverIs(/found 1 error and no warnings/);
    await code.command("View: Focus Problems");
    await code.find(".markers-panel .monaco-list-row", "no grammar imports this file").waitFor();
    await code.screenshot("not-imported");
    await code.command("View: Toggle Panel Visibility");
  });

  const broad = Array.from({ length: 90 }, (_, number) => `type kind${number} := top\n`).join("");

  within("a large hierarchy opens at its root", { "broad.morph": broad }, async (code, path) => {
    await code.openPath(path("broad.morph"));
    await code.command("morphls: Show Picture of Type Hierarchy");
    await eventually(async () => {
      const root = await code.panel.locator(".node.origin", { hasText: "top" }).boundingBox(ATTEMPT);
      const room = await code.panel.locator("main").boundingBox(ATTEMPT);
      const all = await code.panel.locator("main svg").boundingBox(ATTEMPT);
      assert.ok(root && room && all && (all.height > room.height || all.width > room.width));
      assert.ok(root.x >= room.x && root.x + root.width <= room.x + room.width);
      assert.ok(root.y >= room.y && root.y + root.height <= room.y + room.height);
    });
    await code.screenshot("hierarchy-root");
  });

  within("while the word panel waits it hides the last word, and the status item says so", { "slow.morph": DOGS }, async (code, path) => {
    const { panel } = code;
    await code.openPath(path("slow.morph"));
    await code.goTo(6, "  Hund <=> h".length);
    await code.command("morphls: Show Word Panel");
    await panel.locator("h1", { hasText: "hunde" }).waitFor();
    await serverIs(/found/);
    // A server that is held stands for a search of any length.
    const pid = Number(server.languageServers()[0]?.pid);
    process.kill(pid, "SIGSTOP");
    try {
      await panel.getByRole("textbox").fill("hund");
      await panel.getByRole("status").getByText("Searching…").waitFor();
      await panel.locator("h1").waitFor({ state: "hidden" });
      await serverIs(/is searching/);
      await code.screenshot("searching");
    } finally {
      process.kill(pid, "SIGCONT");
    }
    await panel.locator(".verdict", { hasText: "rejected" }).waitFor();
    await serverIs(/found/);
  });
}
