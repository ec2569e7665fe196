import { hash } from 'node:crypto';
import { Refusal } from '../errors.ts';
import { type Inputs, inputsOf, isPassword } from '../inputs/inputs.ts';
import { inputNamed, readInputs } from '../inputs/read-inputs.ts';
import { earlierJob } from '../jobs/idempotency.ts';
import { postToJob } from '../jobs/open-jobs.ts';
import { splitItems } from '../models/several-values.ts';
import type { Tx } from '../records/context.ts';
import { quoted, Unreadable } from '../values/unreadable.ts';
import { refuseValues, storedValues } from './form-values.ts';
import { type FormValues, visitTo } from './progress.ts';
import { inSeconds, RUNS } from './run-record.ts';
import { withSecrets } from './step-inputs.ts';
import { infoOf, wizardNamed } from './wizards.ts';

export interface StartRequest {
  wizard: string;
  /** A parameter that is repeated has several texts. */
  query: Record<string, string | string[]>;
  formValues: FormValues;
  idempotencyKey?: string;
}

/** The URL's values as the body would give them, and then the body's, which win. */
function givenValues(inputs: Inputs, { query, formValues }: StartRequest): FormValues {
  const inBody = Object.keys(formValues).flatMap((key) => inputNamed(inputs, key) ?? []);
  const entries = Object.entries(query).flatMap(([key, text]): [string, unknown][] => {
    const field = inputNamed(inputs, key);
    if (field && inBody.includes(field)) return [];
    if (!(field?.list || field?.multiple) || Array.isArray(text)) return [[key, text]];
    const items = splitItems(text, field.type === 'JSON_STRING');
    if (!(items instanceof Unreadable)) return [[key, items.map((item) => item.text)]];
    // As it stands it is no list, and is refused as such.
    return [[key, text]];
  });
  return { ...Object.fromEntries(entries), ...formValues };
}

/** They only fill the form in, so what is still missing is no fault yet. */
async function firstValues(tx: Tx, inputs: Inputs, given: FormValues): Promise<FormValues> {
  const { values, problems } = await readInputs(tx, inputs, given);
  const named = new Set(Object.keys(given).map((key) => inputNamed(inputs, key)?.name ?? key));
  refuseValues(problems.filter(({ column, code }) => named.has(column ?? '') && code !== 'required'));
  const filled = inputs.fields.filter(({ name }) => named.has(name));
  return storedValues(filled, values);
}

function digestOf(form: number, inputs: Inputs, given: FormValues): string {
  const open = Object.keys(given).filter((key) => {
    const field = inputNamed(inputs, key);
    return !(field && isPassword(field));
  });
  return hash('sha256', JSON.stringify([form, open.sort().map((key) => [key, given[key]])]));
}

/** The id of the new run, or of the one that this request has made before. */
export async function startRun(tx: Tx, request: StartRequest): Promise<number> {
  const { idempotencyKey } = request;
  const user = tx.actor.userId;
  const wizard = await wizardNamed(tx, request.wizard);
  const [first] = wizard.steps;
  if (!first) throw new Refusal('conflict', 'no_steps', `The wizard ${quoted(wizard.name)} has no steps yet.`);
  const inputs = await inputsOf(tx, 'WIZARD_STEP_FIELD', first.id);
  const given = givenValues(inputs, request);
  const digest = digestOf(wizard.id, inputs, given);
  const own = tx.db.selectFrom(RUNS).select(['id', 'request']).where('user', '=', user);
  const earlier = await earlierJob(tx, tx.actor, idempotencyKey, {
    noun: 'wizard run',
    find: (key) => own.where('idempotencyKey', '=', key).executeTakeFirst(),
    isSameRequest: (run) => run.request === digest,
  });
  if (earlier) return earlier.id;

  const current = visitTo(first, await firstValues(tx, inputs, given));
  const { id } = await tx.db
    .insertInto(RUNS)
    .values({
      user,
      idempotencyKey,
      form: wizard.id,
      wizard: wizard.name,
      progress: JSON.stringify(await withSecrets(tx, wizard, { current, trail: [], secrets: [] })),
      request: digest,
      expiresAt: inSeconds(infoOf(wizard).idleSeconds),
    })
    .returning('id')
    .executeTakeFirstOrThrow();
  await postToJob(tx, 'wizard', id, 'start');
  return id;
}
