import type { Problem } from '../http/api.ts';

export const OUTCOMES = ['created', 'updated', 'unchanged', 'deleted', 'skipped', 'failed'] as const;
export type Outcome = (typeof OUTCOMES)[number];

export interface Import {
  id: number;
  model: string;
  fileName: string | null;
  status: string;
  header: string[];
  options: { atomic?: boolean };
  counts: Record<Outcome | 'total', number>;
  progress: number;
  open: number;
  warned: number;
  fileKept: boolean;
  secretColumns: string[];
  dryRun: boolean;
  retryOf: number | null;
  commitOf: number | null;
  undoOf: number | null;
  warnings: string[];
  error: string | null;
  log: string[];
  history: string | null;
  createdBy: string;
  submittedAt: string;
  finishedAt: string | null;
}

export interface Row {
  row: number;
  line: number;
  /** Set in a file whose rows have different columns. */
  model?: string;
  values: Record<string, string>;
  extraCells?: string[];
  problems: Problem[];
  changes?: { model: string; id: number; field: string; from?: unknown; to?: unknown }[];
}

export function kindOf(job: Import): string {
  if (job.dryRun) return 'Preview';
  if (job.undoOf !== null) return 'Undo';
  return job.retryOf === null ? 'Import' : 'Retry';
}

/** Headers are the user's text, so `constructor` may be one. */
export function own<T>(values: Record<string, T> | undefined, name: string): T | undefined {
  return values && Object.hasOwn(values, name) ? values[name] : undefined;
}

/** A workbook's cell that has no value comes as a sentence about it, which its problem repeats. */
export function shownCell(text: string): string {
  return text.startsWith('#UNREAD! ') ? (/"(#[^"]+)"/.exec(text)?.[1] ?? '(unreadable)') : text;
}
