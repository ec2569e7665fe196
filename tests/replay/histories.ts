import { join } from 'node:path';
import { ROOT } from '../support/process.ts';

export const HISTORIES = join(import.meta.dirname, 'histories');
export const BUNDLE = join(ROOT, 'dist/workflow-bundle.js');

/** Part of every cell in the recorded files, so that a cell which reaches Temporal can be found. */
export const CELL = 'cell-text';

/** A history as text in which its payloads, which are stored as base64, can be read. */
export function readable(history) {
  return JSON.stringify(history, (key, value) => (key === 'data' ? Buffer.from(value, 'base64').toString() : value));
}
