import type { Answer, Call, Job, Reply, RunResult } from '../protocol.ts';
import { applicationOf } from './application.ts';
import { changesBetween, copyOf, isObject, type Properties } from './changes.ts';
import { type RunColumns, readerOf } from './columns.ts';
import { type DecimalSettings, decimals, resetDecimal } from './decimal.ts';
import { describe, resultOfThrow } from './exceptions.ts';
import { freezeData } from './harden.ts';
import { KnownAnswers } from './known-answers.ts';
import { type Packet, packArguments, unpack } from './packet.ts';
import { Results } from './results.ts';
import { type LogBudget, logBudget, RunLog } from './run-log.ts';
import { Scout } from './scout.ts';
import { type Script, scriptFor } from './scripts.ts';

interface OpenCall {
  call: Call;
  settle(answer: Answer): void;
  isScouted: boolean;
}

interface Run {
  index: number;
  log: RunLog;
  watched?: { before: Properties; now: Properties };
  hasCalled: boolean;
  result?: RunResult;
}

const NEVER_SETTLES = 'It waits for a promise that never settles.';
const ignore = () => {};
const SILENT = freezeData({ log: ignore, info: ignore, warn: ignore, error: ignore, debug: ignore });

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
  readonly #count: number;
  readonly #variablesOf: (index: number) => Properties;
  readonly #shared: Properties;
  readonly #script: Script;
  readonly #job: Job;
  readonly #budget: LogBudget;
  readonly #calls: OpenCall[] = [];
  readonly #results = new Results();
  readonly #known: KnownAnswers;
  readonly #scout: Scout;
  #asked: Call[] = [];
  #run: Run | undefined;
  /** The run's own, while other scripts may be running: a scout's trials, or a job inside a host call. */
  #decimalSettings: DecimalSettings | undefined;

  constructor(job: Job, onLogLine: (line: string) => void) {
    const { runs, shared } = unpack<{ runs: Properties[] | RunColumns; shared: Properties }>(job.variables);
    const listed = Array.isArray(runs) ? runs : [];
    if (job.variables.bytes.length > 0) [shared, ...listed].flatMap(Object.values).forEach(addDataMethods);
    const read = Array.isArray(runs) ? (index: number) => runs[index] : readerOf(runs);
    this.#count = runs.length;
    this.#variablesOf = read as (index: number) => Properties;
    const application = applicationOf(job.methods, (method, args) => this.#call(method, args));
    this.#shared = freezeData({ ...shared, application });
    this.#script = scriptFor(job.body, job.runNames, [...new Set([...job.sharedNames, 'application'])]);
    this.#job = job;
    this.#known = new KnownAnswers(job.steadyMethods);
    this.#scout = new Scout(this.#known);
    // A lone run's log leaves line by line, so that it outlives the process.
    this.#budget = logBudget(runs.length === 1 ? onLogLine : undefined);
    this.#begin(0);
  }

  /** Does the next thing that must wait until all is quiet, if it can be done without the server. */
  step(): void {
    const [open] = this.#calls;
    const known = open && this.#known.get(open.call);
    if (known) this.#settleCall(known);
    else if (open) this.#scoutFor(open);
    else if (this.#run) this.#end(this.#run);
  }

  /** Nothing, when a `step` is due. */
  poll(): Reply | undefined {
    const [open] = this.#calls;
    if (!open) return this.#run ? undefined : { type: 'done', results: this.#results.packet };
    if (!open.isScouted) return undefined;
    this.#asked = [open.call, ...this.#scout.takeGuesses(open.call)];
    return { type: 'call', calls: this.#asked };
  }

  answer(answers: Packet[]): void {
    this.#known.learn(this.#asked, answers);
    resetDecimal();
    decimals.settings = this.#decimalSettings ?? decimals.settings;
    decimals.used = true;
    this.#settleCall(answers[0] as Packet);
  }

  #settleCall(answer: Packet): void {
    this.#calls.shift()?.settle(unpack(answer));
  }

  #scoutFor(open: OpenCall): void {
    if (open.isScouted) return;
    open.isScouted = true;
    this.#decimalSettings = decimals.settings;
    if (!this.#run || this.#known.keyOf(open.call) === undefined) return;
    const application = applicationOf(this.#job.methods, (method, args) => this.#scout.call(method, args));
    const shared = freezeData({ ...this.#shared, application });
    for (const index of this.#scout.runsAfter(this.#run.index, this.#count)) {
      resetDecimal();
      this.#script(copyOf(this.#variablesOf(index)), shared, ignore, { ...SILENT }).catch(ignore);
    }
  }

  #call(method: string, args: unknown[]): Promise<unknown> {
    // Made now, while the stack still shows the script's line.
    const error = new Error();
    return new Promise((resolve, reject) => {
      const settle = (answer: Answer) =>
        'refusal' in answer ? reject(Object.assign(error, answer.refusal)) : resolve(answer.value);
      this.#calls.push({ call: { method, args: packArguments(args) }, settle, isScouted: false });
      if (this.#run) this.#run.hasCalled = true;
    });
  }

  #begin(index: number): void {
    this.#run = undefined;
    if (index === this.#count) return;
    const variables = this.#variablesOf(index);
    const { watch } = this.#job;
    const now = watch === undefined ? undefined : variables[watch];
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
      if (result.status !== 'ok' || result.value !== undefined || log.text !== undefined) {
        this.#results.add(index, { ...result, changes, log: log.text });
      } else if (changes) this.#results.addChanges(index, changes);
    } catch (error) {
      this.#results.add(index, { status: 'failed', message: describe(error).message, log: log.text });
    }
    this.#begin(index + 1);
  }
}
