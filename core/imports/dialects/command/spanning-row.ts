import type { Problem } from '../../../errors.ts';
import type { Model } from '../../../models/model.ts';
import { openWriter } from '../../../records/save.ts';
import { keptIf } from '../../../records/save-alone.ts';
import type { Writer } from '../../../records/write.ts';
import { type Batch, underHeaders } from '../../apply/apply-plan.ts';
import { applyAlone } from '../../apply/apply-rows.ts';
import { withAttachments } from '../../apply/attachments.ts';
import type { RowResult, Touched } from '../../apply/row-result.ts';
import { canWait, enqueueWaiting, loadWaitingKeys, waitingKey } from '../../apply/waiting.ts';
import { optionsOf } from '../../import-record.ts';
import { NOTHING } from './commands.ts';
import type { FilePlan } from './file-plan.ts';
import { identify, type Part, type Span } from './identify.ts';

type ApplyPart = (part: Part) => Promise<RowResult>;

function partApplier({ tx, record }: Batch): ApplyPart {
  const writers = new Map<Model, Writer>();
  const { ignoreBlanks = false } = optionsOf(record);
  return async ({ plan, row }) => {
    const writer = writers.get(plan.model) ?? (await openWriter(tx, plan.model));
    writers.set(plan.model, writer);
    const apply = async () => [await applyAlone({ writer, plan, ignoreBlanks, waitingKeys: undefined }, row)];
    const [result] = await withAttachments(tx, plan, record.package, [row], apply);
    return { ...(result as RowResult), model: plan.model };
  };
}

/** Applies rows that fill several tables, each all or nothing. */
export function spanningApplier(first: Batch, file: FilePlan): (batch: Batch, parts: Part[]) => Promise<RowResult> {
  const applyPart = partApplier(first);
  return async ({ tx, books, record }, parts) => {
    const { plan, row } = parts.at(-1) as Part;
    const fills = (model: Model) => parts.some((part) => part.plan.model === model);
    const links = file.links.filter(({ child, parent }) => fills(child) && fills(parent));
    const mayWait = canWait(plan) && !parts.some((part) => part.row.problems);
    const isBehind = mayWait && (await loadWaitingKeys(books, record, plan, [row])).has(waitingKey(plan, row) ?? '');
    const result: RowResult = isBehind
      ? { row, outcome: 'waiting', needs: [] }
      : await keptIf(
          tx,
          () => applyParts({ tx, parts, links, ids: new Map() }, applyPart),
          ({ id }) => id !== undefined,
        );
    if (result.outcome === 'waiting') await enqueueWaiting(books, record, plan, [result]);
    return result;
  };
}

function distinct(problems: Problem[]): Problem[] {
  return [...new Map(problems.map((problem) => [`${problem.column}\0${problem.message}`, problem])).values()];
}

function recordsOf({ model, id, change, more = [] }: RowResult): Touched[] {
  return [{ model, id, change } as Touched, ...more];
}

async function applyParts(span: Span, applyPart: ApplyPart): Promise<RowResult> {
  const { parts } = span;
  const warnings = distinct(parts.flatMap((part) => part.row.warnings ?? []));
  const row = { ...(parts.at(-1) as Part).row, warnings: warnings.length > 0 ? warnings : undefined };
  const done: RowResult[] = [];
  for (const [index, part] of parts.entries()) {
    const ready = await identify(span, part);
    const result: RowResult =
      'plan' in ready
        ? await applyPart(ready)
        : { row, outcome: 'failed', problems: [...(part.row.problems ?? []), ready] };
    if (result.outcome === 'waiting') return { row, outcome: 'waiting', needs: result.needs };
    if (result.problems) {
      const own = underHeaders(('plan' in ready ? ready : part).plan, result.problems);
      const further: Problem[] = [];
      for (const later of parts.slice(index + 1)) further.push(...(await problemsOf(span, later, applyPart)));
      const isSkipped = result.outcome === 'skipped' && further.every(({ code }) => code === 'ambiguous_lookup');
      return { row, outcome: isSkipped ? 'skipped' : 'failed', problems: distinct([...own, ...further]) };
    }
    span.ids.set(
      part.plan.model,
      recordsOf(result).map(({ id }) => id),
    );
    done.push(result);
  }
  const last = done.at(-1) as RowResult;
  const more = [...done.slice(0, -1).flatMap(recordsOf), ...(last.more ?? [])];
  const outcome = last.outcome === 'unchanged' && more.some(({ change }) => change) ? 'updated' : last.outcome;
  return { ...last, row, outcome, more, warnings: done.flatMap((each) => each.warnings ?? []) };
}

/** What is wrong with a part's own cells, once an earlier part has failed and there is no parent to link it to. */
async function problemsOf({ links }: Span, { plan, row }: Part, applyPart: ApplyPart): Promise<Problem[]> {
  // A row that has problems, even none by name, is checked and never written.
  const intent = row.intent?.seeks ? NOTHING : row.intent;
  const doomed = { ...row, intent, problems: row.problems ?? [] };
  const { problems = [] } = await applyPart({ plan, row: doomed });
  const isLink = ({ column }: Problem) =>
    links.some(({ child, field }) => child === plan.model && field.name === column);
  return underHeaders(
    plan,
    problems.filter((problem) => !isLink(problem)),
  );
}
