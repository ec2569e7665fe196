// What the write pipeline runs in, and what plugs into it. These types name each other, so they share a file.

import type { Pool } from '../db/pool.ts';
import type { Session } from '../db/session.ts';
import type { Egress } from '../egress/egress.ts';
import type { Problem } from '../errors.ts';
import type { Limits } from '../limits.ts';
import type { BuiltInModel } from '../models/built-in.ts';
import type { Catalogs } from '../models/catalog.ts';
import type { Catalog, Field, Model, Values } from '../models/model.ts';
import type { RightOfWay } from '../right-of-way.ts';
import type { Sandbox } from '../sandbox/sandbox.ts';
import type { Settings } from '../settings.ts';
import type { Actor } from './actor.ts';
import type { Change, Write } from './change.ts';
import type { HookNote, Journal } from './journal.ts';

/** Everything that work on records needs from the process. */
export interface Store {
  pool: Pool;
  limits: Limits;
  catalogs: Catalogs;
  features: readonly Feature[];
  sandbox: Sandbox;
  rightOfWay: RightOfWay;
  egress: Egress;
  settings: Settings;
}

/** The records that a transaction's scripts have read, by model and id. */
export interface ScriptReads {
  /** Set once the transaction has been overtaken: reads then lock their rows. */
  locking: boolean;
  /** The version that each had when it was first read. */
  versions: Map<string, unknown>;
  /** Those that scripts have written, and so locked, in that order. */
  held: Set<string>;
}

/** A transaction in an actor's name. Its catalog matches the tables until it ends. */
export interface Tx extends Session {
  store: Store;
  actor: Actor;
  catalog: Catalog;
  /** Who chose the values that are written: a person or program through a route, a file, or a script. */
  origin: 'user' | 'import' | 'script';
  journal: Journal;
  /** Absent where scripts cannot write, or the transaction cannot run again. */
  reads?: ScriptReads;
  /** Hears of each write before it is prepared, and may throw to stop it. */
  onWrite?: (model: Model) => void;
}

/** What came of one hook for one record. Most runs have nothing to tell, and no result. */
export interface HookResult {
  values?: Values;
  problems?: Problem[];
  note?: HookNote;
}

/** A tenant's own code, run before or after a kind of write. */
export interface ObjectHook {
  moment: 'before' | 'after';
  kind: Write['kind'];
  run(tx: Tx, changes: Change[]): Promise<(HookResult | undefined)[]>;
}

export type FileTransform = (
  tx: Tx,
  file: { id: number | null; name: string; mimeType: string },
  data: Uint8Array,
) => Promise<Uint8Array>;

export type Admission = (values: Values) => boolean;

/** What a feature adds to the write pipeline of a model. The last two may throw a Refusal, which fails the record. */
export interface Behaviour {
  /** Fills in fields that follow from others. It runs before the hooks, and again after each that changes the record. */
  derive?(record: Values, before: Values | undefined, tx: Tx): void;
  /** Runs after the before-hooks, also for a record with other problems, so that its author hears of everything. */
  validate?(change: Change, write: Write, tx: Tx): Problem[];
  /** A test that passes only such values of these fields as `validate` would let into any record. Nothing if that depends on the record. */
  admits?(tx: Tx, fields: readonly Field[]): Admission | undefined;
  /** Runs last, and only for a record without other problems. */
  check?(write: Write, after: Values | undefined, tx: Tx): Problem[];
  /** For a built-in model: what looks like a slip in a record that is saved all the same. */
  warn?(change: Change): Problem[];
  hooks?: readonly ObjectHook[];
  beforeWrite?(tx: Tx, changes: Change[]): Promise<void>;
  afterWrite?(tx: Tx, changes: Change[]): Promise<void>;
}

/** A part of the product that brings built-in models, or takes part in writes. */
export interface Feature {
  models?: readonly BuiltInModel[];
  /** For built-in models, by name. */
  behaviours?: Readonly<Record<string, Behaviour>>;
  /** For any model. It is asked once for each batch. */
  behaviourFor?(tx: Tx, model: Model): Promise<Behaviour | undefined> | Behaviour | undefined;
  /** What becomes of an attachment's bytes on their way in or out. Nothing where they stay as they are. */
  transformFor?(tx: Tx, direction: 'WRITE' | 'READ'): Promise<FileTransform | undefined>;
  /** Whether the actor may hand it a file other than through a record, and so may upload one. */
  takesFiles?(tx: Tx): Promise<boolean>;
  /** Called after a transaction has ended, whichever way. It must not throw. */
  keepJournal?(store: Store, actor: Actor, journal: Journal): Promise<void>;
  /** Adds the records that every tenant must have. It runs for a new tenant, and for each tenant at every start. */
  install?(tx: Tx): Promise<void>;
}
