import { Refusal } from '../../core/errors.ts';
import { detectFormat, readRecords } from '../../core/imports/read/file-format.ts';
import { sourceOf } from '../../core/imports/read/records.ts';
import { limitsFrom } from '../../core/limits.ts';
import { opener } from './files.ts';

const FIELDS = ['sku', 'name', 'qty'];

/** Reads a file for a model with `FIELDS`, to its end or its refusal. Any other error is thrown. */
export async function detect(content, { options = {}, limits = {}, chunkSizes = [], fields = FIELDS } = {}) {
  const source = { ...sourceOf(Buffer.from(content)), open: opener(content, chunkSizes) };
  const allLimits = { ...limitsFrom({}), ...limits };
  const countMatches = (cells) => fields.filter((field) => cells.includes(field)).length;
  try {
    const { format, warnings } = await detectFormat(source, { options, limits: allLimits, countMatches });
    const records = (await Array.fromAsync(readRecords(source, format, allLimits))).flat();
    return { format, warnings, records, rows: records.map(({ cells }) => cells) };
  } catch (error) {
    if (error instanceof Refusal && error.code === 'bad_file') return { refusal: error.message };
    throw error;
  }
}
