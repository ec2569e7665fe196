import type { Answer, Job, Reply, RunResult } from '../protocol.ts';
import { changesBetween, copyOf, isObject, type Properties } from './changes.ts';
import { decimals, resetDecimal } from './decimal.ts';
import { describe, resultOfThrow } from './exceptions.ts';
import { freezeData } from './harden.ts';
import { jsonOf, type Packet, packArguments, unpack } from './packet.ts';
import { type LogBudget, logBudget, RunLog } from './run-log.ts';
import { type Script, scriptFor } from './scripts.ts';

interface Call {
  method: string;
  args: Packet;
  settle(answer: Answer): void;
}

interface Run {
  index: number;
  log: RunLog;
  watched?: { before: Properties; now: Properties };
  hasCalled: boolean;
  result?: RunResult;
}

const NEVER_SETTLES = 'It waits for a promise that never settles.';

function addDataMethods(variable: unknown): void {
  if (!isObject(variable) || !(variable.data instanceof Uint8Array)) return;
  Object.defineProperties(variable, {
    getData: { value: () => variable.data },
    setData: { value: (data: unknown) => void Object.assign(variable, { data }) },
  });
}

/**
 * The runs of one job, one after another. An isolate has no timers, so between two entries from outside nothing
 * moves: the job then waits for a host call, is done, or is stuck for good.
 */
export class Batch {
  readonly #runs: Properties[];
  readonly #shared: Properties;
  readonly #script: Script;
  readonly #watch: string | undefined;
  readonly #budget: LogBudget;
  readonly #calls: Call[] = [];
  readonly #results: string[] = [];
  readonly #bytes: Uint8Array[] = [];
  #run: Run | undefined;
  #decimalSettings = decimals.settings;

  constructor(job: Job, onLogLine: (line: string) => void) {
    const { runs, shared } = unpack<{ runs: Properties[]; shared: Properties }>(job.variables);
    if (job.variables.bytes.length > 0) [shared, ...runs].flatMap(Object.values).forEach(addDataMethods);
    this.#runs = runs;
    this.#shared = freezeData({ ...shared, application: this.#application(job.methods) });
    this.#script = scriptFor(job.body, job.runNames, [...new Set([...job.sharedNames, 'application'])]);
    this.#watch = job.watch;
    // A lone run's log leaves line by line, so that it outlives the process.
    this.#budget = logBudget(runs.length === 1 ? onLogLine : undefined);
    this.#begin(0);
  }

  /** Nothing, when the current run can do no more and `moveOn` is due. */
  poll(): Reply | undefined {
    this.#decimalSettings = decimals.settings;
    const [call] = this.#calls;
    if (call) return { type: 'call', method: call.method, args: call.args };
    if (this.#run) return undefined;
    return { type: 'done', results: { json: `[${this.#results}]`, bytes: this.#bytes } };
  }

  answer(answer: Packet): void {
    // Another job may have run inside the call.
    decimals.settings = this.#decimalSettings;
    decimals.used = true;
    this.#calls.shift()?.settle(unpack(answer));
  }

  moveOn(): void {
    if (this.#run) this.#end(this.#run);
  }

  #application(methods: readonly string[]): Properties {
    const application: Properties = {};
    for (const method of methods) {
      const path = method.split('.');
      const name = path.pop() as string;
      let owner = application;
      for (const part of path) {
        owner[part] ??= {};
        owner = owner[part] as Properties;
      }
      owner[name] = (...args: unknown[]) => this.#call(method, args);
    }
    return application;
  }

  #call(method: string, args: unknown[]): Promise<unknown> {
    // Made now, while the stack still shows the script's line.
    const error = new Error();
    return new Promise((resolve, reject) => {
      const settle = (answer: Answer) =>
        'refusal' in answer ? reject(Object.assign(error, answer.refusal)) : resolve(answer.value);
      this.#calls.push({ method, args: packArguments(args), settle });
      if (this.#run) this.#run.hasCalled = true;
    });
  }

  #begin(index: number): void {
    const variables = this.#runs[index];
    this.#run = undefined;
    if (!variables) return;
    const now = this.#watch === undefined ? undefined : variables[this.#watch];
    const watched = isObject(now) ? { before: copyOf(now), now } : undefined;
    const run: Run = { index, log: new RunLog(this.#budget), watched, hasCalled: false, result: undefined };
    const log = (...values: unknown[]) => run.log.write(values);
    this.#run = run;
    resetDecimal();
    this.#script(variables, this.#shared, log, { log, info: log, warn: log, error: log, debug: log }).then(
      (value) => this.#settle(run, { status: 'ok', value }),
      (thrown) => this.#settle(run, resultOfThrow(thrown)),
    );
  }

  #settle(run: Run, result: RunResult): void {
    run.result = result;
    // Calls that the script did not await may set off more, so such a run ends only when all is quiet.
    if (run === this.#run && !run.hasCalled) this.#end(run);
  }

  #end({ index, result = { status: 'failed', message: NEVER_SETTLES }, watched, log }: Run): void {
    try {
      const keepsChanges = result.status === 'ok' || result.status === 'warning';
      const changes = keepsChanges && watched ? changesBetween(watched.before, watched.now) : undefined;
      if (changes) result.changes = changes;
      if (log.text !== undefined) result.log = log.text;
      const isPlain = result.status === 'ok' && result.value === undefined && !changes && log.text === undefined;
      if (!isPlain) this.#results.push(`[${index},${jsonOf(result, this.#bytes)}]`);
    } catch (error) {
      const { message } = describe(error);
      this.#results.push(JSON.stringify([index, { status: 'failed', message, log: log.text }]));
    }
    this.#begin(index + 1);
  }
}
