import type { ColumnType, Generated, Selectable } from 'kysely';
import type { ActionTables } from './action-tables.ts';
import type { IntegrationTables } from './integration-tables.ts';
import type { MessageTables } from './message-tables.ts';
import type { WizardTables } from './wizard-tables.ts';

/** Read parsed, written as JSON text: the driver would send an array as a PostgreSQL array. */
type Json = ColumnType<unknown, string | undefined, string>;

interface TenantTable {
  id: Generated<number>;
  name: string;
  schema: string;
  timeZone: Generated<string>;
  rootOrganization: number | null;
}

interface OpenJobTable {
  kind: string;
  tenant: number;
  job: number;
  /** What Temporal has yet to be told. */
  pending: string | null;
  /** Tells one pending message from the next. */
  revision: Generated<number>;
  /** For a job that rests between checks, this lies ahead by its `restSeconds`. */
  checkedAt: Generated<Date>;
  restSeconds: Generated<number>;
}

interface TokenTable {
  id: Generated<number>;
  user: number;
  digest: string;
  name: string | null;
  createdAt: Generated<Date>;
  expiresAt: Date | null;
}

interface FileTable {
  id: Generated<number>;
  size: Generated<number>;
  /** Empty until the last chunk is stored. */
  md5: string | null;
  createdAt: Generated<Date>;
}

interface ImportTable {
  id: Generated<number>;
  version: Generated<number>;
  dateCreated: Generated<Date>;
  createdBy: string;
  lastUpdated: Generated<Date>;
  lastUpdatedBy: string;
  model: string;
  fileName: string | null;
  status: Generated<string>;
  md5: string;
  header: Generated<string>;
  total: Generated<number>;
  created: Generated<number>;
  updated: Generated<number>;
  unchanged: Generated<number>;
  deleted: Generated<number>;
  skipped: Generated<number>;
  failed: Generated<number>;
  open: Generated<number>;
  warned: Generated<number>;
  retryOf: number | null;
  commitOf: number | null;
  undoOf: number | null;
  /** False once its undo data has expired. */
  undoable: Generated<boolean>;
  error: string | null;
  log: Generated<string>;
  startedAt: Date | null;
  finishedAt: Date | null;
  user: number | null;
  file: number | null;
  package: number | null;
  family: number | null;
  idempotencyKey: string | null;
  options: Json;
  reading: Json;
  warnings: Json;
  round: Generated<number>;
  cursor: Generated<number>;
  waiting: Generated<number>;
}

interface ImportRowTable {
  import: number;
  family: number;
  row: number;
  line: number;
  outcome: string;
  content: Json;
  problems: Json;
  /** For a dry run's updated row. */
  changes: Json;
  open: boolean;
}

interface ImportQueueTable {
  import: number;
  round: number;
  position: number;
  row: number;
  line: number;
  content: Json;
  key: string | null;
  needs: Json;
  provides: Json;
  verdict: string | null;
}

interface PackageTable {
  id: Generated<number>;
  /** The folder inside the package that holds this tenant's CSV files. */
  folder: string;
  source: 'folder' | 'upload';
  /** Set where an action tells the user of its end. */
  quiet: Generated<boolean>;
  user: number | null;
  createdBy: string;
  warnings: Json;
  results: Json;
  error: string | null;
  createdAt: Generated<Date>;
  finishedAt: Date | null;
}

interface CommentTable {
  id: Generated<number>;
  /** The DomainClass record, so that a thread follows a rename. */
  model: number;
  record: number;
  user: number | null;
  /** The user's name at that time. */
  author: string;
  text: string;
  createdAt: Generated<Date>;
}

/** Millrace's own tables. The tables of models are known only at run time. */
export interface Tables extends ActionTables, IntegrationTables, MessageTables, WizardTables {
  'millrace.tenants': TenantTable;
  'millrace.open_jobs': OpenJobTable;
  _tokens: TokenTable;
  _comments: CommentTable;
  _files: FileTable;
  _file_chunks: { file: number; position: number; data: Buffer };
  ImportRecord: ImportTable;
  _import_batches: { import: number; round: number; cursor: number; ids: Json };
  _undo_steps: {
    import: number;
    step: Generated<number>;
    model: number;
    kind: string;
    ids: Json;
    fields: Json;
    images: string | null;
  };
  _restored: { model: number; id: number; version: number; equals: number; restoredAt: Generated<Date> };
  _import_rows: ImportRowTable;
  _import_queue: ImportQueueTable;
  _packages: PackageTable;
  _package_files: { package: number; path: string; file: number };
}

export type Tenant = Selectable<TenantTable>;
