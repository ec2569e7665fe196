import { fieldsOf } from './random-files.ts';

/**
 * What the import rules ask for, done the plain way: a row at a time through the records routes.
 * It drops references to records that do not exist yet from `row`, since only an import can wait for them.
 */
export async function saveOneRow(admin, file, row) {
  const records = await admin.records('Part');
  const named = (code) => records.filter((record) => record.code === code);
  if (named(row.parent).length === 0) row.parent = '';
  row.spares = row.spares
    .split(':')
    .filter((code) => named(code).length > 0)
    .join(':');

  const fields = row.remove ? file.keys : fieldsOf(file);
  const codes = { parent: row.parent ? [row.parent] : [], spares: row.spares ? row.spares.split(':') : [] };
  if (fields.includes('qty') && row.qty === 'many') return 'failed';
  if (fields.some((field) => codes[field]?.some((code) => named(code).length > 1))) return 'skipped';
  const value = (field) => {
    if (row[field] === '') return null;
    const ids = codes[field]?.map((code) => named(code)[0].id);
    return field === 'parent' ? ids[0] : (ids ?? row[field]);
  };

  const { keys } = file;
  if (keys.length > 0 && keys.every((key) => row[key] === '')) return 'failed';
  const matches =
    keys.length === 0
      ? []
      : records.filter((record) => keys.every((key) => (record[key]?.id ?? record[key]) === value(key)));
  if (matches.length > 1 || (row.remove && matches.length === 0)) return 'skipped';
  const [match] = matches;
  const given = fields.filter((field) => row[field] !== '' || (match && !file.ignoreBlanks));
  const values = Object.fromEntries(given.map((field) => [field, value(field)]));
  const path = `/api/records/Part${match ? `/${match.id}` : ''}`;
  const { status, body } = await (row.remove
    ? admin.request('DELETE', path)
    : admin.request(match ? 'PATCH' : 'POST', path, values));
  if (status === 409 || status === 422) return 'failed';
  if (status >= 300) throw new Error(`${path} answered ${status}`);
  if (row.remove) return 'deleted';
  if (!match) return 'created';
  return body.version === match.version ? 'unchanged' : 'updated';
}
