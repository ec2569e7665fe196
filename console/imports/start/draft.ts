import { newKey } from '../../http/api.ts';
import { inDrafts } from '../kept.ts';

/** What overrides the detection. */
export interface Reading {
  encoding?: string;
  delimiter?: string;
  headerRow?: string;
  sheet?: string;
  dateFormat?: string;
  decimalSeparator?: string;
  escape?: string;
  timeZone?: string;
}

export interface Choices {
  model?: string;
  reading: Reading;
  /** By header, where the user has changed the proposal. Null ignores the column. */
  columns?: Record<string, string | null>;
  keys?: string[];
  ignoreBlanks?: boolean;
  atomic?: boolean;
}

/** A file that has not been imported yet. */
export interface Draft extends Choices {
  file: File;
  /** Tells this pick from another of a file with the same name. */
  pick: string;
  /** The Idempotency-Key. Each change takes a new one. */
  key: string;
  /** Its latest dry run. */
  preview?: number;
}

export function newDraft(file: File, model: string | undefined): Draft {
  return { file, model, reading: {}, pick: newKey(), key: newKey() };
}

/** The file is stored apart from the choices, so that a click does not copy it again. */
export async function loadDraft(owner: string): Promise<Draft | null> {
  const [file, rest] = await Promise.all([
    inDrafts<File | undefined>((store) => store.get([owner, 'file'])),
    inDrafts<Omit<Draft, 'file'> | undefined>((store) => store.get([owner, 'choices'])),
  ]);
  return file && rest ? { ...rest, file } : null;
}

export async function keepDraft(owner: string, { file, ...rest }: Draft): Promise<boolean> {
  const key = await inDrafts((store) => {
    const before = store.get([owner, 'choices']);
    before.onsuccess = () => before.result?.pick === rest.pick || store.put(file, [owner, 'file']);
    return store.put(rest, [owner, 'choices']);
  });
  return key !== undefined;
}

export async function dropDraft(owner: string): Promise<void> {
  await inDrafts((store) => store.delete(IDBKeyRange.bound([owner], [owner, []])));
}
