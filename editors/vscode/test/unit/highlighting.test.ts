import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { createOnigScanner, createOnigString, loadWASM } from "vscode-oniguruma";
import { INITIAL, parseRawGrammar, Registry } from "vscode-textmate";

const wasm = readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm"));
const registry = new Registry({
  onigLib: loadWASM(wasm).then(() => ({ createOnigScanner, createOnigString })),
  loadGrammar: (scope) => {
    const path = `syntaxes/${scope.replace("source.", "")}.tmLanguage.json`;
    return Promise.resolve(parseRawGrammar(readFileSync(path, "utf8"), path));
  },
});

/** The innermost scope of each UTF-16 unit of the text, or "plain". */
async function scopes(language: string, text: string): Promise<string[]> {
  const grammar = await registry.loadGrammar(`source.${language}`);
  assert.ok(grammar);
  let state = INITIAL;
  return text.split("\n").flatMap((line) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    return Array.from({ length: line.length + 1 }, (_, at) => {
      const token = tokens.find(({ endIndex }) => at < endIndex);
      return token?.scopes.slice(1).at(-1) ?? "plain";
    });
  });
}

/** In each case the text between « and » has the scope. */
const CASES: Record<string, [text: string, scope: string][]> = {
  morph: [
    ["«type» noun-stem := morph", "storage.type"],
    ["type «संज्ञा-मूल» := morph", "entity.name.type"],
    ["type a := «word» & rule", "plain"],
    ["type a := [«AGR.NUM» sg]", "variable.other.property"],
    ["type a := [A sg |\n  «pl», B +]", "plain"],
    ["type a := [A sg, B «+»]", "constant.language"],
    ["type a := [A «#tag»]", "variable.language"],
    ["type a := [A b\n«type» c := d", "storage.type"],
    ['alphabet «"//"» a', "string.quoted"],
    ["template T := /a b/ & «c»", "plain"],
    ["template T := /a b/ «// c»", "comment"],
    ["rule r := a:b «/<=» _ c", "keyword.operator"],
    ["rule r := a:b /<= _ «c»", "plain"],
    ["rule r := X:Y <=> _\n  if [A +]\n  «where» X in (a b)", "keyword.control"],
    ["rule r := a:b <=> «#» _", "constant.language"],
    ['lexicon noun «default» [A b]\n  Mann "mAnn"', "keyword.control"],
    ['lexicon noun\n  «default» "default"', "entity.name.function"],
    ["lexicon noun\n  «/// Hände»\n  Hand", "comment.line.documentation"],
    ['affixes a\n  x "um" «after» /C?/', "keyword.control"],
    ["affixes a\n  x «copy first» /C V/", "keyword.control"],
    ["affixes a\n  copy «all»", "plain"],
    ["combine c := a -> b, c  «sharing» NUM", "keyword.control"],
    ["combine c := a -> «sharing», c", "plain"],
    ['enum n := sg «"SG"» | pl', "string.quoted"],
    ["paradigm e «rows» CASE columns NUM", "keyword.control"],
    ['paradigm e rows CASE columns NUM\n  sg\n  «nom» "a"', "variable.other.enummember"],
    ["rewrite r\n  «voicing» := p -> b", "entity.name.function"],
    ["rewrite r\n  p -> b / «m» _\n  a -> b / _ c", "plain"],
    ["rewrite r\n  p -> b  if t\n  a -> b  «left-to-right»", "keyword.control"],
    ["accept r\n  «∅» → b", "constant.language"],
    ["automaton A\n  «start» X", "keyword.control"],
    ["automaton A\n  «start» -> end on a", "plain"],
    ["ranking r «per word»", "keyword.control"],
    ['node Verb\n  <root> == <struct "<«sylls»>">', "variable.other.property"],
    ["test words\n  Mann«+N+pl» <=> männer", "variable.other.constant"],
    ["test rules\n  mAnn«#er» <=> männer", "plain"],
    ["test words\n  a/b <=> «c»", "plain"],
    ["test words\n  «*»manner", "keyword.control"],
    ["test words\n  männer => [«NUM» pl]", "variable.other.property"],
  ],
  twolc: [
    ["«Alphabet» a b ;", "storage.type"],
    ["Alphabet %! «a» ;", "plain"],
    ["Sets\n«Гласный» = а о ;", "entity.name.type"],
    ['«"no ! comment"»', "entity.name.function"],
    ["«a:b» <=> _ c ;", "plain"],
    ["a:b «/<=» _ c ;", "keyword.operator"],
    ["a:b => _ c ; «where» X in V ;", "keyword.control"],
    ["!!€ «кол0»", "string.unquoted.test"],
    ["«!! a note»", "comment"],
  ],
  lexc: [
    ["Multichar_Symbols\n«%<n%>» +Pl\nLEXICON Root", "variable.other.constant"],
    ["Multichar_Symbols +Pl\nLEXICON «Root»", "entity.name.type"],
    ['LEXICON Root\nкъуш:къуш «N1» "bird" ;', "entity.name.type"],
    ["LEXICON Root\n«къуш»:къуш N1 ;", "plain"],
    ["LEXICON Root\n«@U.case.nom@» # ;", "variable.language"],
    ["LEXICON Root\n%!:%! «#» ;", "constant.language"],
    ["LEXICON Root\n<a %> «b»> # ;", "string.regexp"],
  ],
  xfst: [
    ["«define» Rule a -> b ;", "storage.type"],
    ["define «Rule» a -> b ;", "entity.name.function"],
    ["regex a «(->)» b || c _ ;", "keyword.operator.arrow"],
    ["regex a -> b || _ «.#.» ;", "constant.language"],
    ["regex a ; «# a comment»", "comment.line"],
    ['regex «"#"» a ;', "string.quoted"],
    ["regex A «.o.» B ;", "keyword.control"],
    ["read lexc« nouns.lexc»", "string.unquoted"],
  ],
  datr: [
    ["«#vars» $n : sg pl.", "storage.type"],
    ["«Noun»:\n  <sg> == a.", "entity.name.type"],
    ['Noun:\n  <«$n»> == "<root>" s.', "variable.language"],
    ["Noun:\n  <a> == '%' «s».", "plain"],
    ["Noun: «% a note»", "comment"],
  ],
};

for (const [language, cases] of Object.entries(CASES)) {
  for (const [marked, scope] of cases) {
    test(`${language}: ${JSON.stringify(marked)} is ${scope}`, async () => {
      const all = await scopes(language, marked.replace(/[«»]/g, ""));
      const found = all.slice(marked.indexOf("«"), marked.indexOf("»") - 1);
      assert.deepEqual(new Set(found.map((name) => name.slice(0, scope.length))), new Set([scope]));
    });
  }
}

test("every declaration of the conformance grammars starts with a keyword", async () => {
  const folder = "../../tests/conformance/valid";
  const files = readdirSync(folder).filter((file) => file.endsWith(".morph"));
  assert.ok(files.length > 0);
  for (const file of files) {
    const text = readFileSync(`${folder}/${file}`, "utf8");
    const found = await scopes("morph", text);
    for (const { index, 0: line } of text.matchAll(/^[a-z].*/gm)) {
      assert.equal(found[index], "storage.type.morph", `${file}: ${line}`);
    }
  }
});
