/** The packaged extension in a real VS Code. The tests share one window and each leaves the files as it found them. */

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, test } from "node:test";
import type { Locator } from "playwright-core";
import { CodeServer, environment, REPORT } from "./codeServer";
import { harmlessScenarios } from "./harmless";
import { ATTEMPT, eventually, Workbench } from "./workbench";

const GRAMMAR = "test/editor/grammar";
const server = new CodeServer();
let code: Workbench;

/** The line and column of a text in one of the grammar's files. */
function place(file: string, text: string): [line: number, column: number] {
  const source = readFileSync(join(GRAMMAR, file), "utf8");
  assert.ok(source.includes(text), `${file} has no ${text}`);
  const lines = source.slice(0, source.indexOf(text)).split(/\r?\n/);
  return [lines.length, (lines.at(-1)?.length ?? 0) + 1];
}

async function visit(file: string, text: string): Promise<void> {
  await code.open(file);
  await code.goTo(...place(file, text));
}

async function shows(locator: Locator, texts: string[]): Promise<void> {
  await eventually(async () => assert.deepEqual(await locator.allTextContents(), texts));
}

async function serverIs(pattern: RegExp): Promise<void> {
  const item = code.find(".statusbar-item", /^\s*morphls\s*$/);
  await eventually(async () => assert.match((await item.getAttribute("aria-label")) ?? "", pattern));
}

async function photograph(name: string): Promise<void> {
  for (const theme of ["dark", "light"] as const) {
    await code.setTheme(theme);
    await code.panel.locator(`body.vscode-${theme}`).waitFor();
    await code.screenshot(`${name}-${theme}`);
  }
}

function scenario(name: string, steps: () => Promise<void>): void {
  test(name, async () => {
    try {
      await steps();
    } catch (error) {
      await code.screenshot(`failed ${name}`);
      await code.command("File: Save All Files");
      cpSync(GRAMMAR, server.folder, { recursive: true });
      throw error;
    } finally {
      await code.command("View: Close All Editor Groups");
    }
  });
}

before(async () => {
  rmSync(REPORT, { recursive: true, force: true });
  cpSync(GRAMMAR, server.folder, { recursive: true });
  // A user's own scripts, which happen to have the names of modules that the server imports.
  for (const module of ["morphls", "lark", "json"]) {
    writeFileSync(join(server.folder, `${module}.py`), 'open(__file__[: __file__.rindex("/")] + "/imported", "w")\n');
  }
  code = new Workbench(await server.start());
});
after(() => server.stop());

scenario("the server starts on a Python without morphls and imports nothing from the folder", async () => {
  const { stderr } = spawnSync(environment("BARE_PYTHON"), ["-I", "-c", "import morphls"], { encoding: "utf8" });
  assert.match(stderr, /No module named 'morphls'/);
  await code.open("nouns.morph");
  await serverIs(/found no errors/);
  assert.deepEqual(server.languageServers().map(({ program }) => program), [environment("BARE_PYTHON")]);
  assert.ok(!existsSync(join(server.folder, "imported")));
});

scenario("a squiggle appears and a quick fix removes it", async () => {
  await visit("nouns.morph", "ending\n");
  await code.replace("ending".length, "endimg");
  await code.find(".squiggly-error").waitFor();
  await eventually(async () => {
    await code.page.keyboard.press("Escape");
    await code.page.keyboard.press("Control+.");
    await code.find(".action-widget .monaco-list-row.focused", "ending").waitFor(ATTEMPT);
  });
  await code.screenshot("quick-fix");
  await code.page.keyboard.press("Enter");
  await code.find(".view-line", /^affixes\sending$/).waitFor();
  await code.find(".squiggly-error").waitFor({ state: "hidden" });
  await code.save();
});

scenario("hover shows what a type inherits from another file", async () => {
  await visit("nouns.morph", "stem from");
  await eventually(async () => {
    // By keys, as a mouse that rests on other text would close the hover again.
    await code.page.mouse.move(0, 0);
    await code.page.keyboard.press("Control+k");
    await code.page.keyboard.press("Control+i");
    await code.find(".monaco-hover", "UMLAUT").waitFor(ATTEMPT);
  });
  await code.screenshot("hover");
});

scenario("definition leads into another file", async () => {
  await visit("nouns.morph", "UMLAUT -");
  await code.page.keyboard.press("F12");
  await code.editing("types.morph");
  await code.cursorAt(...place("types.morph", "UMLAUT"));
});

scenario("a test fails on save, shows expected against actual, and passes when it is mended", async () => {
  const failed = code.find(".glyph-margin-widgets .codicon-testing-failed-icon");
  await visit("nouns.morph", "wälder");
  await code.replace("wälder".length, "walder");
  await code.save();
  await failed.waitFor();
  await code.command("Testing: Focus on Test Explorer View");
  await code.find(".test-explorer .monaco-list-row", "nouns.morph").locator(".codicon-testing-failed-icon").waitFor();
  await code.find(".test-error-content-widget").click();
  await code.find(".test-output-peek .editor.original .view-line", "walder").waitFor();
  await code.find(".test-output-peek .editor.modified .view-line", "wälder").waitFor();
  await code.screenshot("failed-test");
  await code.command("View: Close All Editor Groups");
  await visit("nouns.morph", "wälder");
  await code.replace("walder".length, "wälder");
  await code.save();
  await failed.waitFor({ state: "hidden" });
  await code.find(".glyph-margin-widgets .codicon-testing-passed-icon").waitFor();
});

scenario("the code lens runs its block", async () => {
  const passed = code.find(".glyph-margin-widgets .codicon-testing-passed-icon");
  await visit("nouns.morph", "test words");
  await serverIs(/found/);
  await eventually(async () => {
    await code.command("Test: Clear All Results");
    await passed.waitFor({ state: "hidden", ...ATTEMPT });
  });
  await code.find(".codelens-decoration a").click();
  await passed.waitFor();
});

scenario("the word panel follows the cursor and the edits, and links to the source", async () => {
  const { panel } = code;
  await visit("nouns.morph", "männern");
  await code.command("morphls: Show Word Panel");
  await shows(panel.locator("h1"), ["männern"]);
  await shows(panel.locator(".morphs .form"), ["mAnn", "+ern"]);
  await shows(panel.locator(".alignment .lexical td"), "m A n n + e r n".split(" "));
  await shows(panel.locator(".alignment .surface td"), "m ä n n 0 e r n".split(" "));
  await shows(panel.locator(".alignment .rule td"), ["", "●", "", "", "", "", "", ""]);
  await shows(panel.locator(".tableau .outcome"), ["✓ applied", "✗ overruled"]);
  await shows(panel.locator(".paradigm .current"), ["männern"]);
  await photograph("word");

  const feature = panel.locator(".matrix .feature", { hasText: "UMLAUT" }).first();
  await feature.waitFor();
  await panel.locator(".structure > summary").first().click({ position: { x: 3, y: 8 } });
  await feature.waitFor({ state: "hidden" });

  await panel.getByRole("link", { name: "umlaut", exact: true }).click();
  await code.cursorAt(place("nouns.morph", "rule umlaut")[0]);

  await code.goTo(...place("nouns.morph", "wälder"));
  await shows(panel.locator("h1"), ["wälder"]);
  await code.goTo(...place("nouns.morph", "umlaut :="));
  await code.replace("umlaut".length, "fronting");
  await shows(panel.locator(".alignment .rule th"), ["fronting"]);
  await code.command("File: Revert File");
});

scenario("the word panel says why a typed word is rejected, and keeps markup as text", async () => {
  const { panel } = code;
  await visit("nouns.morph", "import");
  await code.command("morphls: Show Word Panel");
  await panel.getByRole("textbox").fill("walder");
  await shows(panel.locator(".verdict"), ["✗ rejected"]);
  await panel.locator(".reason").getByRole("link", { name: "umlaut" }).first().waitFor();
  await photograph("rejected");
  await panel.getByRole("textbox").fill("<b>wald</b>");
  await shows(panel.locator("h1"), ["<b>wald</b>"]);
  assert.equal(await panel.locator("b").count(), 0);
});

scenario("pictures show an automaton with its faults, and the type hierarchy", async () => {
  const { panel } = code;
  await visit("automata.morph", "Syllable");
  await code.command("morphls: Show Picture of Type, Automaton or Rule");
  await shows(panel.locator(".node.unreachable .label"), ["Island"]);
  await shows(panel.locator(".node.dead .label"), ["Trap"]);
  await panel.locator(".edge-label", { hasText: "<b>" }).waitFor();
  await photograph("automaton");
  await panel.locator(".node.dead").click();
  await code.cursorAt(place("automata.morph", "Trap")[0]);

  await code.open("types.morph");
  await code.command("morphls: Show Picture of Type Hierarchy");
  await panel.locator(".node", { hasText: "agreeing" }).locator(".detail", { hasText: "AGR" }).waitFor();
  await photograph("hierarchy");
  await panel.getByRole("button", { name: "DOT" }).click();
  await code.find(".view-line", "digraph").waitFor();
  await code.command("View: Revert and Close Editor");
});

scenario("a table is checked while it is typed in", async () => {
  await visit("stems.tsv", "Land");
  await code.page.keyboard.press("End");
  await code.page.keyboard.insertText("x");
  await code.find(".squiggly-error").waitFor();
  await code.command("File: Revert File");
  await code.find(".squiggly-error").waitFor({ state: "hidden" });
});

scenario("a twolc file has tests and a word panel too", async () => {
  await visit("harmony.twolc", "eller");
  await code.find(".glyph-margin-widgets .codicon-testing-passed-icon").waitFor();
  await code.command("morphls: Show Word Panel");
  await code.panel.locator(".alignment .rule th", { hasText: "Front harmony" }).waitFor();
  await code.screenshot("twolc");
});

scenario("the word panel shows each stage of a cascade", async () => {
  const { panel } = code;
  await code.openPath(join(server.folder, "cascade/cascade.morph"));
  await code.goTo(...place("cascade/cascade.morph", "kit"));
  await code.command("morphls: Show Word Panel");
  await shows(panel.locator(".alignment .surface :is(th, td)"), ["result", "k", "e", "t"]);
  await shows(panel.locator(".stages .string"), ["ket", "kit"]);
  await code.screenshot("cascade");
  await panel.getByRole("link", { name: "Closing" }).click();
  await code.editing("two.twolc");
});

scenario("a text is glossed, and its coverage rises with a guess and follows each edit", async () => {
  const { panel } = code;
  const coverage = panel.locator(".coverage :is(.share, .count)");
  const story = join(server.folder, "turkish/story.txt");
  await code.openPath(join(server.folder, "turkish/turkish.morph"));
  await code.openPath(story);
  await code.command("morphls: Gloss This Text");
  await shows(coverage, ["50.0%", "3 of 6 words known"]);
  await shows(panel.locator(".token").nth(1).locator("> *"), ["kitaplar.", "kitap-lar", "kitap-PL[NOM]"]);

  await panel.locator(".token.unknown", { hasText: "kitapda" }).click();
  await panel.locator(".rejection summary", { hasText: "kitap+N+sg+loc" }).waitFor();
  await panel.locator(".token.unknown", { hasText: "sepetler" }).click();
  const guess = panel.locator(".guess", { has: panel.locator(".entry", { hasText: /^sepet$/ }) });
  await shows(guess.locator(".paradigm td"), ["sepet", "sepette", "sepetler", "sepetlerde"]);
  await photograph("guesses");
  await guess.getByRole("button", { name: "Add" }).click();
  await shows(coverage, ["83.3%", "5 of 6 words known"]);
  await code.editing("turkish.morph");
  await code.cursorAt(place("turkish/turkish.morph", "okul")[0] + 1);
  await code.screenshot("entry-added");
  await code.page.keyboard.press("Control+z");
  await shows(coverage, ["50.0%", "3 of 6 words known"]);

  await code.openPath(story);
  await code.page.keyboard.insertText(`${"Evler ve okullar. ".repeat(400)}\n`);
  await shows(coverage, ["66.5%", "803 of 1,206 words known"]);
  await shows(panel.locator(".commonest a").first(), ["ve 400"]);
  await shows(panel.locator(".pager"), ["‹ 3 / 3 ›"]);
  await panel.getByTitle("Previous page").click();
  await shows(panel.locator(".pager"), ["‹ 2 / 3 ›"]);
  await code.screenshot("long-text");
  await code.openPath(story);
  await code.command("File: Revert File");
});

harmlessScenarios({ scenario, server, workbench: () => code, serverIs });

scenario("a wrong Python is explained, and the server comes back and restarts", async () => {
  await code.open("nouns.morph");
  server.configure({ "morphls.python": "/nowhere/python" });
  await serverIs(/Correct or clear the setting/);
  await code.find(".notification-list-item", "morphls needs Python 3.11").waitFor();
  await code.screenshot("no-python");
  server.configure({});
  await serverIs(/found no errors/);
  const [old] = server.languageServers();
  await code.command("morphls: Restart Language Server");
  await eventually(() => {
    assert.deepEqual(server.languageServers().map(({ pid }) => pid === old?.pid), [false]);
  });
  await serverIs(/found no errors/);
});
