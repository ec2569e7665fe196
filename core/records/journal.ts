import type { Problem } from '../errors.ts';

/** A run of a hook that had something to say. */
export interface HookNote {
  hook: string;
  hookType: string;
  model: string;
  /** The label of the record that it ran for. */
  record: string;
  status: 'SUCCESS' | 'WARNING' | 'INTERRUPTED' | 'FAILED';
  message?: string;
  /** The field that the message is about, if the script named one. */
  field?: string;
  log?: string;
  /** Set where the warning is Millrace's own. No hook ran then, so it leaves no exec record. */
  code?: string;
}

export interface Journal {
  /** What the transaction's hooks said. It is kept also when the transaction is rolled back. */
  notes: HookNote[];
  /** The import that the transaction is a batch of. */
  import?: number;
  /** The import under which each write is kept, so that it can be undone. */
  keptFor?: number;
}

export function ownWarning(model: string, { column, code, message }: Problem): HookNote {
  return { hook: '', hookType: '', model, record: '', status: 'WARNING', field: column ?? undefined, code, message };
}

export function warningsIn(notes: readonly HookNote[]): Problem[] {
  return notes
    .filter(({ status }) => status === 'WARNING')
    .map(({ message = '', field = null, code = 'hook_warning' }) => ({ column: field, code, message }));
}
