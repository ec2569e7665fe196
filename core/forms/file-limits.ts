import type { Problem } from '../errors.ts';
import { accessTo } from '../files/file-access.ts';
import { modelNamed } from '../models/catalog.ts';
import { ATTACHMENT_MODEL } from '../models/model.ts';
import type { Tx } from '../records/context.ts';
import { findRows } from '../records/find.ts';
import type { Row } from '../records/row.ts';
import { quoted } from '../values/unreadable.ts';
import { counted } from '../values/wording.ts';
import type { FormField } from './form-fields.ts';

const MEGABYTE = 1024 ** 2;
const USUAL_MOST_FILES = 20;

/** As a browser reads the `accept` of a file input. */
function isAccepted({ name, mimeType }: Row, accept: string): boolean {
  const type = String(mimeType).toLowerCase().split(';')[0] ?? '';
  return accept.split(',').some((written) => {
    const wanted = written.trim().toLowerCase();
    if (wanted.startsWith('.')) return String(name).toLowerCase().endsWith(wanted);
    return wanted === '*/*' || (wanted.endsWith('/*') ? type.startsWith(wanted.slice(0, -1)) : type === wanted);
  });
}

/** `held` are the files that the field has already, which may stay. */
export async function checkFiles(tx: Tx, each: FormField, ids: readonly number[], held: readonly number[]) {
  const { accept, maxSizeMB = Infinity, totalMaxSizeMB = Infinity, maxCount = USUAL_MOST_FILES } = each.info;
  if (ids.every((id) => held.includes(id))) return [];
  // The save itself refuses a file that is not the actor's, and no message here may tell its name.
  const usable = await accessTo(tx, tx.actor, ids);
  const files = await findRows(tx, modelNamed(tx.catalog, ATTACHMENT_MODEL), [
    ...usable.keys(),
    ...held.filter((id) => ids.includes(id)),
  ]);
  const added = files.filter(({ id }) => !held.includes(id));
  const unfit = added.find((file) => accept && !isAccepted(file, accept));
  const large = added.find(({ size }) => Number(size) > maxSizeMB * MEGABYTE);
  const total = files.reduce((sum, { size }) => sum + Number(size), 0);
  const faults: [broken: unknown, code: string, words: string][] = [
    [unfit, 'file_type', `takes only ${accept}, and not ${quoted(String(unfit?.name))}`],
    [large, 'file_size', `takes files of up to ${maxSizeMB} MB, and ${quoted(String(large?.name))} is larger`],
    [ids.length > maxCount, 'file_count', `takes at most ${counted(maxCount, 'file')}`],
    [total > totalMaxSizeMB * MEGABYTE, 'file_size', `takes at most ${totalMaxSizeMB} MB in all`],
  ];
  return faults.flatMap(([broken, code, words]): Problem[] =>
    broken ? [{ column: each.field.name, code, message: `${each.label} ${words}.` }] : [],
  );
}
