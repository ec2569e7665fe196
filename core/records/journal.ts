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
  log?: string;
}

/** What the hooks of one transaction said. It is kept also when the transaction is rolled back. */
export interface Journal {
  notes: HookNote[];
  /** The import that the transaction is a batch of. */
  import?: number;
}

export function warningsIn(notes: readonly HookNote[]): Problem[] {
  return notes
    .filter(({ status }) => status === 'WARNING')
    .map(({ message = '' }) => ({ column: null, code: 'hook_warning', message }));
}
