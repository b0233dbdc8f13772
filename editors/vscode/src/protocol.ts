/** The messages that morphls adds to the Language Server Protocol; docs/protocol.md gives their meaning. */

export type Maybe<T> = T | null | undefined;

export interface Position {
  line: number;
  character: number;
}

export interface Range {
  start: Position;
  end: Position;
}

export interface Location {
  uri: string;
  range: Range;
}

interface DocumentParams {
  textDocument: { uri: string };
}

export interface Requests {
  "morphls/tests": { params: DocumentParams & { run: boolean }; result: FileTests | null };
  "morphls/word": { params: DocumentParams & { position?: Position; text?: string }; result: WordReport | null };
  "morphls/graph": { params: DocumentParams & { position?: Position; name?: string }; result: Graph | null };
  "morphls/gloss": { params: DocumentParams & { text: string; countOnly?: boolean }; result: GlossedText | null };
  "morphls/guesses": { params: DocumentParams & { word: string }; result: Guesses | null };
  "morphls/newEntry": { params: DocumentParams & { word: string; guess: string }; result: NewEntry | null };
}

export interface Status {
  state: "checking" | "ready";
  errors?: Maybe<number>;
  warnings?: Maybe<number>;
}

export interface FileTests {
  uri: string;
  blocks: TestBlock[];
}

export interface TestBlock {
  title: string;
  range: Range;
  lines: TestLine[];
}

export interface TestLine {
  label: string;
  location: Location;
  status?: Maybe<"passed" | "failed">;
  message?: Maybe<string>;
  expected?: Maybe<string>;
  actual?: Maybe<string>;
}

export interface WordReport {
  text: string;
  analyses: Analysis[];
  rejections: Rejection[];
  paradigms: Paradigm[];
  note?: Maybe<string>;
}

export interface Link {
  name: string;
  location?: Maybe<Location>;
}

export interface Analysis {
  reading: string;
  surface: string;
  morphs: Morph[];
  alignment: Pair[];
  features?: Maybe<FeatureNode>;
  tableaux?: Maybe<Tableau[]>;
  stages?: Maybe<Change[]>;
}

export interface Change {
  stage: Link;
  side: "below" | "above";
  input: string;
  output: string;
  rules?: Maybe<Link[]>;
  violated?: Maybe<Link[]>;
}

export interface Morph extends Link {
  form: string;
  type?: Maybe<Link>;
  features?: Maybe<FeatureNode>;
}

export interface Pair {
  lexical: string;
  surface: string;
  morph?: Maybe<number>;
  rules: Link[];
  violated?: Maybe<Link[]>;
}

export interface FeatureNode {
  value: Link;
  tag?: Maybe<number>;
  features?: Maybe<{ feature: Link; node: FeatureNode }[]>;
}

export interface Tableau {
  morph: string;
  start: string;
  rows: { constraint: Link; outcome: "applied" | "skipped" | "unmatched"; remaining: string }[];
}

export interface Rejection {
  message: string;
  causes: Link[];
  attempt?: Maybe<Analysis>;
}

export interface Cell {
  reading: string;
  tags: string[];
  words: string[];
}

export interface Paradigm {
  lemma: Link;
  cells: Cell[];
  grids: Grid[];
  truncated?: Maybe<boolean>;
}

export interface Grid {
  caption: string;
  columns: string[];
  rows: { heading: string; places: Cell[][] }[];
}

export interface GlossedText {
  grammar: string;
  version: string;
  words: number;
  known: number;
  unknown: UnknownWord[];
  sentences?: Maybe<Token[][]>;
  note?: Maybe<string>;
}

export interface UnknownWord {
  word: string;
  times: number;
}

export interface Token {
  text: string;
  unknown?: Maybe<boolean>;
  morphs?: Maybe<string>;
  gloss?: Maybe<string>;
  readings?: Maybe<string[]>;
  joined?: Maybe<boolean>;
}

export interface Guesses {
  version: string;
  known?: Maybe<boolean>;
  guesses: Guess[];
  rejections: Rejection[];
  pending?: Maybe<boolean>;
  note?: Maybe<string>;
}

export interface Guess {
  id: string;
  lemma: string;
  readings: string[];
  model: Link;
  entry?: Maybe<string>;
  refusal?: Maybe<string>;
  paradigm?: Maybe<Paradigm>;
  note?: Maybe<string>;
}

/** The part of the protocol's `WorkspaceEdit` that the server sends to VS Code. */
export interface WorkspaceEdit {
  documentChanges: {
    textDocument: { uri: string; version: number | null };
    edits: { range: Range; newText: string }[];
  }[];
}

export interface NewEntry {
  edit: WorkspaceEdit;
  location: Location;
}

export interface Graph {
  kind: "hierarchy" | "automaton";
  name?: Maybe<string>;
  nodes: GraphNode[];
  edges: GraphEdge[];
  dot: string;
  choices: string[];
}

export interface GraphEdge {
  source: string;
  target: string;
  label?: Maybe<string>;
}

export interface GraphNode {
  id: string;
  label: string;
  location?: Maybe<Location>;
  details?: Maybe<string[]>;
  start?: Maybe<boolean>;
  final?: Maybe<boolean>;
  unreachable?: Maybe<boolean>;
  dead?: Maybe<boolean>;
}
