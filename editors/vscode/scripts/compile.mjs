// Bundles the extension and its pages into dist/, with the licences of the packages that went in.
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

const PAGES = ["webview/word.ts", "webview/picture.ts", "webview/text.ts"];
const common = { bundle: true, minify: true, metafile: true, outdir: "dist", logLevel: "warning" };

function notice(folder) {
  const { name, version, license } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
  const texts = readdirSync(folder)
    .filter((file) => /^licen[cs]e/i.test(file))
    .map((file) => readFileSync(`${folder}/${file}`, "utf8"));
  return [`${name} ${version} (${license})`, ...texts].join("\n\n");
}

rmSync("dist", { recursive: true, force: true });
const results = await Promise.all([
  build({ ...common, entryPoints: ["src/extension.ts"], platform: "node", target: "node20", external: ["vscode"] }),
  build({ ...common, entryPoints: [...PAGES, "webview/style.css"], target: "chrome122" }),
]);
const inputs = results.flatMap((result) => Object.keys(result.metafile.inputs));
const folders = new Set(inputs.flatMap((input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? []));
const preface =
  "@viz-js/viz contains Graphviz (Eclipse Public License; source at https://graphviz.org) and Expat (MIT).\n" +
  "The licences of the Python packages are in their .dist-info folders under bundled/.";
writeFileSync("dist/NOTICES.txt", [preface, ...[...folders].sort().map(notice)].join("\n\n----\n\n"));
