// What Python sends to the scripts. `web/findings.py` and `web/requests.py` write these.

export type Graph = "mixture" | "fused" | "contextual";

export interface Query {
  ends: string[];
  given: string[];
}

/** What to light in one panel, or in each panel of M. Edges go by their number in F. */
export interface Light {
  panel: string;
  edges?: Record<string, string>;
  first?: string[];
  second?: string[];
  blockers?: string[];
}

/** The verdict on a query in one graph, with its reason. */
export interface Finding {
  graph: Graph;
  word: "d-separated" | "d-connected" | "not asked";
  brief: string;
  lines: string[];
  light: Light[];
}

/** The answers that a report holds. `answers[pair][set]` has a finding's number for each graph. */
export interface Tables {
  names: string[];
  selection: string[];
  findings: Finding[];
  tables: { sets: string[]; answers: Record<string, number[][]> }[];
}

export interface Problem {
  line: number | null;
  text: string;
  kind: "error" | "warning" | "holds" | "fails";
}

export interface Variable {
  name: string;
  role: string;
  mixing: boolean;
  wave: number | null;
}

/** Where each variable is drawn. Only Python reads it. */
export type Places = [string, number, number][];

/** What undo brings back. With no `places` the picture is laid out afresh. */
export interface Version {
  text: string;
  places: Places | null;
}

export interface Replies {
  show: {
    heading: string;
    pictures: string;
    chips: string;
    variables: Variable[];
    query: Query;
    findings: Finding[];
    notes: string[];
    commands: string;
    problems: Problem[];
  };
  checks: { html: string; summary: string; tone: string; problems: Problem[] };
  paths: { html: string; lights: Light[][] };
  watch: { html: string };
  edit: Version & { variable: string | null };
  open: { text: string | null; problems: Problem[]; formats: string[] };
  save: { text: string };
}

export type Kind = keyof Replies;
export type Reply<K extends Kind> = Replies[K] | { error: Problem };

/** A file of the engine: fetched from `url`, or else gzipped in the element with the id `name`. */
export interface RuntimeFile {
  name: string;
  size: number;
  url?: string;
  integrity?: string;
}

export interface Start {
  text: string;
  selection: string[];
  examples: Record<string, string>;
  files: RuntimeFile[];
  worker: string;
}

export type FromWorker = { progress: string } | { reply: string } | { failure: string };
