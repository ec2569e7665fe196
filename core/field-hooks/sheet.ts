import { objectTypeOf } from '../logic/object-type.ts';
import { askLogic, type RunResult, readingOnly } from '../logic/run-logic.ts';
import type { Field, Value, Values } from '../models/model.ts';
import type { Tx } from '../records/context.ts';
import type { HookNote } from '../records/journal.ts';
import { valueToJson } from '../records/to-json.ts';
import { storable } from '../sandbox/isolate/exceptions.ts';
import { withoutSecrets } from '../values/masking.ts';
import { quoted } from '../values/unreadable.ts';
import { type HookedForm, shownValue, shownValues } from './hooked-form.ts';
import type { FieldHook } from './stored-hooks.ts';

const NO_WRITES = 'A field hook cannot write.';

/** A hook returned something that its type has no use for. The message ends a sentence that starts with its name. */
export class BadAnswer extends Error {}

/** How to run one type of hook. */
export interface Question<T> {
  variables: Record<string, unknown>;
  /** May throw a BadAnswer. */
  read(returned: unknown): T;
  /** The answer of a hook that throws the interrupt exception. Without this, that is a fault. */
  ifInterrupted?(message: string | undefined): T;
  /** The answer of a broken hook. Without this, its field gets the warning and the form goes on. */
  ifBroken?(warning: string): T;
}

/** A form's values while its hooks run. */
export class Sheet {
  readonly tx: Tx;
  readonly form: HookedForm;
  readonly values: Values;
  /** What hooks warned of, or that they are broken, by their target. */
  readonly warnings = new Map<string, string>();
  readonly #passwords: unknown[];
  #object?: Record<string, unknown>;

  constructor(tx: Tx, form: HookedForm, values: Values) {
    this.tx = readingOnly(tx, NO_WRITES);
    this.form = form;
    this.values = { ...form.base, ...values };
    this.#passwords = form.secrets.flatMap((name) => [form.base[name], values[name]]);
  }

  async set(field: Field, value: Value): Promise<void> {
    this.values[field.name] = value;
    if (this.form.secrets.includes(field.name)) this.#passwords.push(value);
    if (this.#object) this.#object[field.name] = await shownValue(this.tx, field, value);
  }

  /** All values, as a script sees a record. */
  async object(): Promise<Record<string, unknown>> {
    const { id = null, model } = this.form;
    this.#object ??= { id, ...(await shownValues(this.tx, model.fields, this.values)) };
    return this.#object;
  }

  /** One value, with ids for references. */
  plain(name: string): unknown {
    const field = this.form.model.fieldsByName.get(name);
    return !field || field.target ? this.values[name] : valueToJson(field, this.values[name], () => undefined);
  }

  /** Text from a script, fit to be stored and shown. */
  masked(text: string): string {
    return storable(withoutSecrets(text, this.#passwords));
  }

  /** Runs a hook with the actor's own rights. A broken one is logged. */
  async ask<T>(hook: FieldHook, { variables, read, ifInterrupted, ifBroken }: Question<T>): Promise<T | undefined> {
    const { status, value, data, message, log } = await this.#run(hook, variables);
    if (status === 'interrupted' && ifInterrupted) {
      if (log) this.#note(hook, 'INTERRUPTED', message, log);
      return ifInterrupted(message);
    }
    const fail = (cause = 'It was interrupted.') => {
      this.#note(hook, 'FAILED', cause, log);
      const advice = this.tx.actor.admin ? this.masked(cause) : 'Tell an administrator.';
      const warning = `The field hook ${quoted(hook.name)} did not work. ${advice}`;
      if (!ifBroken) this.warnings.set(hook.target, warning);
      return ifBroken?.(warning);
    };
    try {
      if (status === 'failed' || status === 'interrupted') return fail(message);
      const answer = read(status === 'warning' ? data : value);
      if (status === 'warning' && message) this.warnings.set(hook.target, this.masked(message));
      if (log) this.#note(hook, 'SUCCESS', undefined, log);
      return answer;
    } catch (error) {
      if (!(error instanceof BadAnswer)) throw error;
      return fail(`The hook ${quoted(hook.name)} ${error.message}`);
    }
  }

  async #run(hook: FieldHook, own: Record<string, unknown>): Promise<RunResult> {
    const { model, isRecord, signal } = this.form;
    if (!model.fieldsByName.has(hook.trigger))
      return { status: 'failed', message: `${model.name} no longer has the trigger field ${quoted(hook.trigger)}.` };
    const variables = {
      hookType: hook.hookType,
      domainName: isRecord ? model.name : null,
      objectType: isRecord ? objectTypeOf(model) : null,
      destColumn: hook.target,
      object: await this.object(),
      ...own,
    };
    return askLogic(this.tx, { id: hook.coreLogic, whyNoWrites: NO_WRITES }, variables, { signal });
  }

  #note({ name, hookType, target }: FieldHook, status: HookNote['status'], message?: string, log?: string): void {
    const { form, tx } = this;
    const said = { message: message && this.masked(message), log: log && this.masked(log) };
    const record = String(form.id ?? 'new');
    tx.journal.notes.push({ hook: name, hookType, model: form.name, record, field: target, status, ...said });
  }
}
