import type { Packet } from './isolate/packet.ts';

export interface RunResult {
  status: 'ok' | 'warning' | 'interrupted' | 'failed';
  /** What the script returned. */
  value?: unknown;
  /** The top-level properties of the watched variable that the script changed. Absent when it changed none. */
  changes?: Record<string, unknown>;
  message?: string;
  line?: number;
  /** The second argument of a warning or an interrupt. */
  data?: unknown;
  log?: string;
}

/** One script and all of its runs, as they cross into an isolate. */
export interface Job {
  /** Plain JavaScript: the body of an async function. */
  body: string;
  /** Holds `{ runs, shared }`. The runs are a list, or `RunColumns`. */
  variables: Packet;
  /** Named apart, because JSON leaves out a variable that is undefined. */
  runNames: string[];
  sharedNames: string[];
  watch: string | undefined;
  /** Paths under `application`, such as `records.get`. */
  methods: readonly string[];
  /** Those whose answers hold for the whole job. */
  steadyMethods: readonly string[];
}

export interface Call {
  method: string;
  args: Packet;
}

/** A run that is in neither list went well and has nothing to say. */
export interface PackedResults {
  whole: [index: number, result: RunResult][];
  /** An index, a name and a value in turn, for runs that only changed the watched variable. */
  settings: unknown[];
}

/** What a host call returned, or why it was refused. */
export type Answer = { value: unknown } | { refusal: { message: string; code: string; problems: unknown[] } };

export type Order =
  | { type: 'start'; id: number; tenant: number; job: Job }
  | { type: 'answer'; id: number; answers: Packet[] }
  | { type: 'drop'; id: number };

/** Where a job stands once its scripts can do no more by themselves. */
export type Reply =
  /** A run waits for the first call. The others are guesses at what later runs will ask, and need no answer. */
  | { type: 'call'; calls: Call[] }
  /** Holds a `PackedResults`. */
  | { type: 'done'; results: Packet }
  /** The job cannot go on, and no single run is known to be at fault. */
  | { type: 'lost'; reason: string; line?: number };

export type Notice =
  | { type: 'started' }
  | { type: 'log'; text: string }
  /** The process is no longer fit for use. */
  | { type: 'broken'; reason: string };

export type Report = (Reply | Notice) & { id: number };
