import { Refusal } from '../errors.ts';
import { type Packet, pack, unpackArguments } from './isolate/packet.ts';
import type { Answer, Call } from './protocol.ts';

/** Guesses are answered until their answers are this long together. */
const ANSWER_CHARACTERS = 1_000_000;
/** And for no longer than this, because a request that is past its deadline ends only after its answers. */
const ANSWER_MILLISECONDS = 500;

export interface HostCall {
  method: string;
  args: unknown[];
}

/** What scripts know as `application`. They can catch a Refusal from `call`; any other error ends the request. */
export interface Host {
  methods: readonly string[];
  call(method: string, args: unknown[]): Promise<unknown>;
  /** Methods that change nothing, and whose answers no run of the request can change. They may be called in advance. */
  steadyMethods?: readonly string[];
  /** Whether anyone is waiting for a lock that the caller holds. */
  isInTheWay?(): Promise<boolean>;
  /** The values of those calls that are quicker to serve together. */
  callTogether?(calls: HostCall[]): Promise<Map<HostCall, unknown>>;
}

async function answerOf(host: Host, { method, args }: HostCall): Promise<Answer> {
  try {
    return { value: await host.call(method, args) };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return { refusal: { message: error.message, code: error.code, problems: error.problems } };
  }
}

/** Answers the first call, which a run waits for, and as many of the guesses after it as is reasonable. */
export async function answersOf(host: Host, packed: Call[]): Promise<Packet[]> {
  const calls = packed.map(({ method, args }) => ({ method, args: unpackArguments(args) }));
  const served = calls.length > 1 ? await host.callTogether?.(calls) : undefined;
  const answers: Packet[] = [];
  const end = performance.now() + ANSWER_MILLISECONDS;
  let characters = 0;
  for (const call of calls) {
    const answer = pack(served?.has(call) ? { value: served.get(call) } : await answerOf(host, call));
    answers.push(answer);
    characters += answer.json.length;
    if (characters > ANSWER_CHARACTERS || performance.now() > end) break;
  }
  return answers;
}
