import { useState } from 'react';
import { newKey } from '../../http/api.ts';
import { type Import, own, type Row } from '../import-json.ts';
import { EDITS_PREFIX } from '../kept.ts';

export interface Replacement {
  column: string;
  from: string;
  to: string;
}

/** What the next retry is to change. */
export interface Mends {
  /** By row, then by header. */
  edits: Record<string, Record<string, string>>;
  replacements: Replacement[];
  /** The Idempotency-Key. Each change takes a new one. */
  key: string;
}

export const NO_MENDS = { edits: {}, replacements: [] };

/** The text that a retry would give the cell, if that is not the file's. */
export function mendedText({ edits, replacements }: Mends, row: Row, header: string): string | undefined {
  const text = own(row.values, header)?.trim();
  return own(edits[row.row], header) ?? replacements.find(({ column, from }) => column === header && from === text)?.to;
}

function keep(name: string, { edits, replacements, key }: Mends, secretColumns: string[]): void {
  const rows = Object.entries(edits).flatMap(([row, values]) => {
    const cells = Object.entries(values).filter(([header]) => !secretColumns.includes(header));
    return cells.length > 0 ? [[row, Object.fromEntries(cells)]] : [];
  });
  if (rows.length + replacements.length === 0) localStorage.removeItem(name);
  else localStorage.setItem(name, JSON.stringify({ edits: Object.fromEntries(rows), replacements, key }));
}

/** Unsent mends outlast the page, except for passwords. */
export function useMends(owner: string, job: Import) {
  const name = `${EDITS_PREFIX}${owner}/${job.id}`;
  const [mends, setMends] = useState<Mends>(
    () => JSON.parse(localStorage.getItem(name) ?? 'null') ?? { ...NO_MENDS, key: newKey() },
  );
  const change = (changes: Partial<Mends>) => {
    const next = { ...mends, ...changes, key: newKey() };
    setMends(next);
    keep(name, next, job.secretColumns);
  };
  return [mends, change] as const;
}
