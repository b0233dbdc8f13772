/** Public repositories in a real VS Code. They are copied from the folder that MORPHLS_REPOSITORIES names. */

import { cpSync, existsSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { CodeServer } from "../editor/codeServer";
import { ATTEMPT, eventually, Workbench } from "../editor/workbench";

const PARENT = process.env.MORPHLS_REPOSITORIES ?? "";

const VISITS = [
  {
    name: "lang-fkv",
    file: "src/fst/morphology/stems/nouns.lexc",
    word: "Kalat",
    reading: "kala+N+Pl+Nom",
    tests: "A-HYVA_hyva-dial_Por_gt-norm.yaml",
  },
  {
    name: "apertium-kir",
    file: "apertium-kir.kir.twol",
    word: "китептер",
    reading: "китеп<n><pl><nom>",
    tests: "ky-nouns-input.txt",
  },
];

for (const { name, file, word, reading, tests } of VISITS) {
  const skip = !existsSync(join(PARENT, name)) && `${name} is not in MORPHLS_REPOSITORIES`;
  test(`${name} has words and tests with no set-up`, { skip }, async (context) => {
    const server = new CodeServer();
    context.after(() => server.stop());
    cpSync(join(PARENT, name), server.folder, { recursive: true });
    const code = new Workbench(await server.start());
    try {
      await code.openPath(join(server.folder, file));
      await code.command("morphls: Show Word Panel");
      await code.panel.getByRole("textbox").fill(word);
      await code.panel.getByText(reading).first().waitFor();
      await code.command("View: Focus Problems");
      await code.screenshot(`${name}-word`);
      await code.command("Testing: Focus on Test Explorer View");
      await code.find(".testing-filter-wrapper .view-line").click();
      await code.page.keyboard.insertText(tests);
      const row = code.find(".test-explorer .monaco-list-row", tests);
      // The tree is drawn anew for each file that is found.
      await row.waitFor();
      await eventually(async () => {
        await row.hover(ATTEMPT);
        await row.locator(".codicon-testing-run-icon").dispatchEvent("click", undefined, ATTEMPT);
      });
      await row.locator(".codicon-testing-passed-icon, .codicon-testing-failed-icon").waitFor();
    } finally {
      await code.screenshot(`${name}-tests`);
    }
  });
}
