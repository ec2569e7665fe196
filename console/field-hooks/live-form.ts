import type { Field, Reference, Values } from '../http/models.ts';
import { type Answer, type Hook, listHooks, type Place, runHooks, searchByHook } from './hook-routes.ts';

const PAUSE_MILLISECONDS = 200;

export interface FormState extends Pick<Answer, 'fields' | 'problems' | 'warnings'> {
  values: Values;
  /** The fields whose value a hook has given. They are submitted even if the user cannot edit them. */
  filled: string[];
  /** Absent until they are known. */
  hooks?: Hook[];
  /** Where the last submission stands with the hooks. */
  submission?: 'waiting' | 'refused' | 'withdrawn';
  /** Why the hooks could not be asked. */
  failure?: string;
}

/** What the form's owner may change from one render to the next. */
export interface Outside {
  fields: Field[];
  onEdit?(all: Values): void;
  onSubmit(state: FormState): void;
}

export const emptied = (value: unknown) => (value === '' || value === undefined ? null : value);
export const isSame = (a: unknown, b: unknown) => JSON.stringify(emptied(a)) === JSON.stringify(emptied(b));

/**
 * A form's values, and its talk with the field hooks. An edit that matters to a hook drops the request that is under
 * way, and the next one tells of every edit since the last answer. So an answer is only ever applied to the values
 * that it was given for.
 */
export class LiveForm {
  state: FormState;
  outside: Outside;
  readonly place: Place | undefined;
  readonly first: Values;
  readonly #listeners = new Set<() => void>();
  readonly #touched = new Set<string>();
  #changed: string[] = [];
  #isOpening = true;
  #asking = new AbortController();

  constructor(place: Place | undefined, first: Values, outside: Outside) {
    this.place = place;
    this.first = first;
    this.outside = outside;
    this.state = { values: first, filled: [], fields: {}, problems: [], warnings: {}, hooks: place ? undefined : [] };
  }

  subscribe = (listener: () => void) => {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  };

  /** Gives the function that stops it. */
  start(): () => void {
    const life = new AbortController();
    if (this.place) {
      void listHooks(this.place).then((hooks) => {
        if (life.signal.aborted) return;
        this.#update({ hooks });
        void this.#ask();
      });
    }
    return () => {
      life.abort();
      this.#asking.abort();
    };
  }

  edit(key: string, value: unknown): void {
    const { values, filled, hooks, problems, submission } = this.state;
    this.#touched.add(key);
    // A validation hook may read any field, so any edit may mend its problem.
    const matters = !hooks || problems.length > 0 || submission || this.#watched().includes(key);
    if (matters) this.#changed = [...this.#changed.filter((each) => each !== key), key];
    this.#update({
      values: { ...values, [key]: value },
      filled: filled.filter((each) => each !== key),
      // Whoever types on is not done yet.
      submission: submission === 'waiting' || submission === 'withdrawn' ? 'withdrawn' : undefined,
    });
    this.outside.onEdit?.(this.state.values);
    if (matters) void this.#ask(PAUSE_MILLISECONDS);
  }

  /** Waits for the hooks, so that what they are about to fill in or refuse is not missed. */
  submit(): void {
    if (this.state.submission === 'waiting') return;
    for (const { key } of this.outside.fields) this.#touched.add(key);
    this.#update({ submission: 'waiting' });
    void this.#ask();
  }

  async search(field: string, keyword: string, signal: AbortSignal): Promise<Reference[]> {
    const { items, warning } = await searchByHook({ ...this.#about(), field, keyword }, signal);
    if (warning) this.#update({ warnings: { ...this.state.warnings, [field]: warning } });
    return items;
  }

  #update(changes: Partial<FormState>): void {
    this.state = { ...this.state, ...changes };
    for (const listener of this.#listeners) listener();
  }

  /** The fields of the hooks that bear on this form. */
  #watched(): string[] {
    const has = (name: string) => this.outside.fields.some(({ key }) => key === name);
    return (this.state.hooks ?? [])
      .filter(({ hookType }) => hookType !== 'SEARCH')
      .filter(({ hookType, trigger, target }) => has(target) || (hookType === 'VALIDATION' && has(trigger)))
      .flatMap(({ trigger, target }) => [trigger, target]);
  }

  /** The server has a stored record's own values, and needs only those that differ. */
  #about() {
    const { place, first, outside } = this;
    const news = Object.entries(this.state.values)
      .filter(([key, value]) => place?.id === undefined || !isSame(value, first[key]))
      .map(([key, value]) => [key, emptied(value)]);
    const fields = outside.fields.filter(({ display }) => display !== false).map(({ key }) => key);
    return { ...place, fields, values: Object.fromEntries(news) };
  }

  #question() {
    const closed = this.outside.fields.filter(({ key, editable }) => !editable && this.state.filled.includes(key));
    return {
      ...this.#about(),
      opening: this.#isOpening,
      changed: this.#changed,
      validate: [...this.#touched],
      readOnly: closed.map(({ key }) => key),
    };
  }

  async #ask(pause = 0): Promise<void> {
    if (!this.state.hooks) return;
    this.#asking.abort();
    this.#asking = new AbortController();
    const { signal } = this.#asking;
    if (this.#watched().length > 0) {
      if (pause > 0) await new Promise((resolve) => setTimeout(resolve, pause));
      if (signal.aborted) return;
      const answer = await runHooks(this.#question(), signal).catch((error: Error) => error);
      if (signal.aborted) return;
      // The edits stay for the next request. The server judges a submission anyway.
      if (answer instanceof Error) this.#update({ failure: answer.message, problems: [] });
      else this.#apply(answer);
    }
    if (this.state.submission !== 'waiting') return;
    const isRefused = this.state.problems.length > 0;
    this.#update({ submission: isRefused ? 'refused' : undefined });
    if (!isRefused) this.outside.onSubmit(this.state);
  }

  #apply({ values, reset, ...whole }: Answer): void {
    const wasEdited = this.#changed.length > 0;
    this.#changed = [];
    this.#isOpening = false;
    const restored = Object.fromEntries(reset.map((key) => [key, this.first[key]]));
    const filled = [...new Set([...this.state.filled, ...Object.keys(values)])].filter((key) => !reset.includes(key));
    this.#update({ ...whole, filled, values: { ...this.state.values, ...restored, ...values }, failure: undefined });
    // Defaults alone are nothing that the user could lose.
    if (wasEdited && reset.length + Object.keys(values).length > 0) this.outside.onEdit?.(this.state.values);
  }
}
