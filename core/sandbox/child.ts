import { type ChildProcess, fork } from 'node:child_process';
import { extname, join } from 'node:path';
import { type KillCause, sandboxKills } from '../metrics/instruments.ts';
import type { Notice, Order, Reply, Report } from './protocol.ts';

const PROGRAM = join(import.meta.dirname, `child-main${extname(import.meta.filename)}`);
/** A small young generation keeps the process small, and is collected in less time than other threads take to wake. */
const HEAP_FLAGS = ['--max-semi-space-size=1', '--min-semi-space-size=1', '--single-threaded-gc'];
const DIED = 'The process that ran it ended unexpectedly.';

interface Question {
  resolve(reply: Reply): void;
  hear(notice: Notice): void;
}

/** The server's end of one sandbox process. */
export class Child {
  readonly #process: ChildProcess;
  readonly #questions = new Map<number, Question>();
  readonly #onEnd: () => void;
  #endedBecause: string | undefined;

  constructor(megabytes: number, onEnd: () => void) {
    this.#onEnd = onEnd;
    this.#process = fork(PROGRAM, [String(megabytes)], {
      execArgv: ['--no-node-snapshot', '--disable-warning=ExperimentalWarning', ...HEAP_FLAGS],
      env: {},
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
    });
    this.#process.on('message', (report: Report) => this.#receive(report));
    for (const event of ['error', 'exit']) this.#process.on(event, () => this.end(DIED, 'crash'));
    // A job's deadline keeps the server alive for as long as it matters.
    this.#process.unref();
    this.#process.channel?.unref();
  }

  get pid(): number | undefined {
    return this.#process.pid;
  }

  get hasEnded(): boolean {
    return this.#endedBecause !== undefined;
  }

  ask(order: Order, hear: Question['hear']): Promise<Reply> {
    if (this.#endedBecause !== undefined) return Promise.resolve({ type: 'lost', reason: this.#endedBecause });
    return new Promise((resolve) => {
      this.#questions.set(order.id, { resolve, hear });
      this.tell(order);
    });
  }

  tell(order: Order): void {
    if (this.#process.connected) this.#process.send(order);
    else this.end(DIED, 'crash');
  }

  /** Kills the process. Whoever waits for it, now or later, hears `reason`. Only a routine end has no `cause`. */
  end(reason: string, cause?: KillCause): void {
    if (this.hasEnded) return;
    if (cause) sandboxKills.inc({ cause });
    this.#endedBecause = reason;
    this.#process.kill('SIGKILL');
    for (const { resolve } of this.#questions.values()) resolve({ type: 'lost', reason });
    this.#questions.clear();
    this.#onEnd();
  }

  #receive(report: Report): void {
    const question = this.#questions.get(report.id);
    if (report.type === 'broken') this.end(report.reason, 'memory');
    else if (report.type === 'started' || report.type === 'log') question?.hear(report);
    else {
      this.#questions.delete(report.id);
      question?.resolve(report);
    }
  }
}
