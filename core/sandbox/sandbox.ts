import { AsyncLocalStorage } from 'node:async_hooks';
import { addAbortListener } from 'node:events';
import { type Limits, shareOf } from '../limits.ts';
import { answersOf, type Host } from './answers.ts';
import type { Child } from './child.ts';
import { ChildPool } from './child-pool.ts';
import { compile } from './compile.ts';
import { startDeadline } from './deadline.ts';
import type { RunColumns } from './isolate/columns.ts';
import { pack, unpack } from './isolate/packet.ts';
import type { Job, Notice, PackedResults, Reply, RunResult } from './protocol.ts';

/** How many scripts may be running inside one another's host calls. */
export const MAX_DEPTH = 8;
const STARTUP_MILLISECONDS = 30_000;

/** Several runs were lost together. Run them one at a time to find the one at fault. */
export class SandboxLost extends Error {}

/** Each has processes of its own, so that scripts which may wait long for another server hold up no other kind. */
export type Lane = 'quick' | 'request' | 'background' | 'incoming' | 'outgoing';

export interface ScriptRequest {
  tenant: number;
  code: string;
  runs: Record<string, unknown>[] | RunColumns;
  shared: Record<string, unknown>;
  watch?: string;
  milliseconds: number;
  host: Host;
  lane?: Lane;
  /** Ends the request, which then throws the signal's reason. */
  signal?: AbortSignal;
  /** Hears each line of a single run's log as it is written. */
  onLog?(line: string): void;
}

/** A request's hold on a process, which the requests inside its host calls share. */
interface Lease {
  child: Child;
  depth: number;
  isOver: boolean;
}

interface Ending {
  reply: Exclude<Reply, { type: 'call' }>;
  hasStarted: boolean;
  log: string[];
}

function resultsOf({ reply, log }: Ending, count: number): RunResult[] {
  if (reply.type === 'lost') {
    if (count > 1) throw new SandboxLost(reply.reason);
    return [{ status: 'failed', message: reply.reason, line: reply.line, log: log.join('\n') || undefined }];
  }
  const { whole, settings } = unpack<PackedResults>(reply.results);
  const results: RunResult[] = [];
  while (results.length < count) results.push({ status: 'ok' });
  for (const [index, result] of whole) results[index] = result;
  for (let at = 0; at < settings.length; at += 3) {
    const result = results[settings[at] as number] as RunResult;
    result.changes ??= {};
    result.changes[settings[at + 1] as string] = settings[at + 2];
  }
  return results;
}

/** Runs untrusted scripts in isolates, in child processes that it kills and replaces when a script goes wrong. */
export class Sandbox {
  readonly #pools: Record<Lane, ChildPool>;
  readonly #leases = new AsyncLocalStorage<Lease>();
  #lastId = 0;

  constructor({ sandboxes, asyncActions, connections, scriptMegabytes }: Limits) {
    const pool = (size = sandboxes) => new ChildPool(size, scriptMegabytes);
    this.#pools = {
      quick: pool(),
      request: pool(),
      background: pool(asyncActions),
      // Their shares of the connections limit these two, so that they never hold one while they wait here.
      incoming: pool(shareOf(connections)),
      outgoing: pool(2 * shareOf(connections)),
    };
  }

  get processIds(): number[] {
    return Object.values(this.#pools).flatMap((pool) => pool.processIds);
  }

  /** One result for each run. The deadline counts from when a process takes the request up. */
  async run(request: ScriptRequest): Promise<RunResult[]> {
    const { runs, shared, watch, host } = request;
    const failAll = (fault: Partial<RunResult>) =>
      Array.from({ length: runs.length }, (): RunResult => ({ status: 'failed', ...fault }));
    if (runs.length === 0) return [];
    const script = compile(request.code);
    if (script.fault) return failAll(script.fault);
    const lease = this.#leases.getStore();
    const outer = lease?.isOver ? undefined : lease;
    if (outer?.depth === MAX_DEPTH) {
      return failAll({ message: `Scripts set each other off more than ${MAX_DEPTH} levels deep. Look for a circle.` });
    }
    const job: Job = {
      body: script.body,
      variables: pack({ runs, shared }),
      runNames: Object.keys(Array.isArray(runs) ? (runs[0] ?? {}) : runs.properties),
      sharedNames: Object.keys(shared),
      watch,
      methods: host.methods,
      steadyMethods: host.steadyMethods ?? [],
    };
    const ending = await (outer
      ? this.#converse(outer.child, outer.depth + 1, request, job)
      : this.#alone(request, job));
    request.signal?.throwIfAborted();
    // A script that was cut short by a shutdown has not failed, and its work must be tried again.
    if (ending.reply.type === 'lost' && this.#pools.quick.isClosed) throw new Error('The sandbox is closed.');
    return resultsOf(ending, runs.length);
  }

  close(): void {
    for (const pool of Object.values(this.#pools)) pool.close();
  }

  /** A process may have died while it was idle. The request has not begun then, so it takes another. */
  async #alone(request: ScriptRequest, job: Job): Promise<Ending> {
    const pool = this.#pools[request.lane ?? 'quick'];
    for (let tries = pool.processIds.length + 2; tries > 0; tries--) {
      const child = await pool.borrow(request.host.isInTheWay);
      const ending = await this.#converse(child, 1, request, job).finally(() => pool.giveBack(child));
      if (ending.hasStarted) return ending;
    }
    throw new Error('No sandbox process could be started. Its own error is on standard error.');
  }

  async #converse(
    child: Child,
    depth: number,
    { tenant, milliseconds, host, signal, onLog }: ScriptRequest,
    job: Job,
  ): Promise<Ending> {
    signal?.throwIfAborted();
    const stopping = signal && addAbortListener(signal, () => child.end('It was stopped.', 'cancelled'));
    const id = ++this.#lastId;
    const lease: Lease = { child, depth, isOver: false };
    const heard = { hasStarted: false, log: [] as string[] };
    let liftDeadline = startDeadline(STARTUP_MILLISECONDS, () => child.end('The sandbox did not start.', 'no_start'));
    const hear = (notice: Notice) => {
      if (notice.type === 'log') {
        heard.log.push(notice.text);
        onLog?.(notice.text);
      }
      if (notice.type !== 'started') return;
      heard.hasStarted = true;
      liftDeadline();
      liftDeadline = startDeadline(milliseconds, () =>
        child.end(`It did not finish within ${milliseconds} ms.`, 'timeout'),
      );
    };
    try {
      let reply = await child.ask({ type: 'start', id, tenant, job }, hear);
      while (reply.type === 'call') {
        const answers = await this.#leases.run(lease, answersOf, host, reply.calls);
        reply = await child.ask({ type: 'answer', id, answers }, hear);
      }
      return { reply, ...heard };
    } catch (error) {
      child.tell({ type: 'drop', id });
      if (error instanceof SandboxLost) return { reply: { type: 'lost', reason: error.message }, ...heard };
      throw error;
    } finally {
      lease.isOver = true;
      stopping?.[Symbol.dispose]();
      liftDeadline();
    }
  }
}
