import type { Problem } from '../../../errors.ts';
import { ID_FIELD } from '../../../models/audit-fields.ts';
import { type Field, idList, idsOf, type Model } from '../../../models/model.ts';
import type { Tx } from '../../../records/context.ts';
import { findRows } from '../../../records/find.ts';
import type { Row } from '../../../records/row.ts';
import type { DirectedRow } from '../../apply/intent.ts';
import { Snapshot } from '../../apply/snapshot.ts';
import { keyFields, type Plan } from '../../plan/plan.ts';
import { INSERT } from './commands.ts';
import { isUnique, type Link } from './links.ts';

/** What a row says of one table. */
export interface Part {
  plan: Plan;
  row: DirectedRow;
}

/** A row with several tables, on its way through them. */
export interface Span {
  tx: Tx;
  parts: Part[];
  /** The links between the tables that the row fills. */
  links: Link[];
  /** The records of the tables that are done. */
  ids: Map<Model, number[]>;
}

function partOf({ parts }: Span, model: Model): Part {
  return parts.find(({ plan }) => plan.model === model) as Part;
}

/** By its own identifier, or by that of a table above it. */
function isIdentified(span: Span, model: Model): boolean {
  const isBelowOne = span.links.some(({ child, parent }) => child === model && isIdentified(span, parent));
  return isBelowOne || partOf(span, model).plan.keys.length > 0;
}

/** Line 1 of one order is not line 1 of another: an identifier that is not unique counts within an identified parent. */
function narrows(span: Span, { child, parent }: Link): boolean {
  const fields = keyFields(partOf(span, child).plan);
  return isIdentified(span, parent) && !isUnique(child, fields);
}

/** The records that a table stands for, as far as its own identifier or its children's tell before anything is written. */
async function knownRecords(span: Span, { plan, row }: Part): Promise<readonly Row[] | undefined> {
  if (plan.keys.length > 0) {
    if (span.links.some((link) => link.child === plan.model && narrows(span, link))) return undefined;
    const snapshot = await Snapshot.read(span.tx, plan, [row], { everyMatch: true });
    const key = snapshot.keyOf(row);
    return (key && snapshot.match(key)?.rows) ?? [];
  }
  for (const { child, field, parent } of span.links) {
    const children = parent === plan.model && (await knownRecords(span, partOf(span, child)));
    if (children) return findRows(span.tx, parent, idList(children.flatMap((each) => idsOf(each[field.name]))));
  }
  return undefined;
}

/** The part with one more column, which no cell of the file stands behind. */
function withValue({ plan, row }: Part, field: Field, value: number, key: boolean): Part {
  const column = { index: -1, header: `${plan.model.name}!${field.name}`, field, key, fromFile: false };
  return {
    plan: { ...plan, columns: [...plan.columns, column], keys: key ? [...plan.keys, column] : plan.keys },
    row: { ...row, cells: [...row.cells, value] },
  };
}

/** The part as a row that its table can take alone: linked to its parents, and with a key that finds its records. */
export async function identify(span: Span, part: Part): Promise<Part | Problem> {
  const { model, keys } = part.plan;
  const { intent = INSERT } = part.row;
  const problem = (code: string, message: string) => ({ column: null, code, message });
  const toParents = span.links.filter(({ child }) => child === model);
  const shared = toParents.find(({ parent }) => span.ids.get(parent)?.length !== 1);
  if (shared) {
    const message = `Several ${shared.parent.name} records match, and the row's ${model.name} can refer to only one.`;
    return problem('ambiguous_key', message);
  }
  const linked = (isKey: (link: Link) => boolean) =>
    toParents.reduce((so, link) => withValue(so, link.field, span.ids.get(link.parent)?.[0] ?? 0, isKey(link)), part);
  if (!intent.seeks) return linked(() => false);
  if (keys.length > 0) return linked((link) => narrows(span, link));

  const known = await knownRecords(span, part);
  if (known && known.length > 1)
    return problem('ambiguous_key', `The records that the row identifies refer to several ${model.name} records.`);
  if (known?.[0])
    return withValue(
      linked(() => false),
      ID_FIELD,
      known[0].id,
      true,
    );
  const isOnlyChild = isUnique(
    model,
    toParents.map(({ field }) => field),
  );
  if (!known && toParents.length > 0 && (!intent.creates || isOnlyChild)) return linked(() => true);
  if (intent.creates) {
    const { plan, row } = linked(() => false);
    return { plan, row: { ...row, intent: INSERT } };
  }
  return known
    ? problem('not_found', `The row identifies no record that refers to a ${model.name}.`)
    : problem(
        'no_identifier',
        `Nothing finds the ${model.name} to update. Add |RecordIdentifier=True to one of its headers.`,
      );
}
