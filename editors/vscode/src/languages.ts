import { type DocumentFilter, languages, type TextDocument } from "vscode";

const LANGUAGES = ["morph", "twolc", "lexc", "datr", "xfst", "lexd"];
export const SCHEMES = ["file", "untitled"];

/** Tables go by their suffix, whatever their language. The server passes over those that no grammar reads. */
export const GRAMMAR_FILES = [
  ...LANGUAGES.flatMap((language) => SCHEMES.map((scheme) => ({ language, scheme }))),
  { pattern: "**/*.{tsv,csv}", scheme: "file" },
] satisfies DocumentFilter[];

export function isGrammar(document: TextDocument): boolean {
  return languages.match(GRAMMAR_FILES, document) > 0;
}
