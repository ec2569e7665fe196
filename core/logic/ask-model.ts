// A client for the chat completions route of OpenAI's API, which most servers of language models also have.
import { setTimeout } from 'node:timers/promises';
import { z } from 'zod';
import { Refusal } from '../errors.ts';
import type { Settings } from '../settings.ts';
import { retryAfterSeconds } from '../values/retry-after.ts';

const TRIES = 5;
const FIRST_PAUSE_MILLISECONDS = 500;
const LARGEST_ANSWER_BYTES = 4 * 1024 ** 2;

type Endpoint = NonNullable<Settings['llm']>;

export interface Turn {
  role: 'system' | 'user' | 'assistant';
  content: string;
}

export interface ModelAnswer {
  text: string;
  /** Why the model stopped, where that was not the end of its answer. */
  cutBy?: string;
}

/** A fault that may pass. */
interface Setback {
  cause: string;
  retryAfter?: string | null;
}

const completion = z.object({
  choices: z.tuple(
    [z.object({ message: z.object({ content: z.string() }), finish_reason: z.string().nullish() })],
    z.unknown(),
  ),
});
const failure = z.object({
  error: z.union([z.string(), z.object({ message: z.string() }).transform((e) => e.message)]),
});

function failed(message: string): Refusal {
  return new Refusal('unavailable', 'llm_failed', message);
}

async function jsonOf(response: Response): Promise<unknown> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of response.body ?? []) {
    size += chunk.length;
    if (size > LARGEST_ANSWER_BYTES) throw failed('The language model answered with more than 4 MB.');
    chunks.push(chunk);
  }
  try {
    return JSON.parse(Buffer.concat(chunks).toString());
  } catch {
    return undefined;
  }
}

async function askOnce(
  { url, model, key }: Endpoint,
  messages: Turn[],
  signal: AbortSignal,
): Promise<ModelAnswer | Setback> {
  const response = await fetch(url, {
    method: 'POST',
    headers: { 'Content-Type': 'application/json', ...(key && { Authorization: `Bearer ${key}` }) },
    body: JSON.stringify({ model, messages }),
    redirect: 'manual',
    signal,
  });
  const { status, ok, headers } = response;
  const json = await jsonOf(response);
  if (status === 429 || status >= 500) return { cause: `answered ${status}`, retryAfter: headers.get('Retry-After') };
  if (status === 401 || status === 403)
    throw failed(`The language model answered ${status}. The operator should check MILLRACE_LLM_KEY.`);
  if (!ok) {
    const said = failure.safeParse(json).data?.error ?? '';
    throw failed(
      `The language model answered ${status}. ${(key ? said.replaceAll(key, '…') : said).slice(0, 500)}`.trim(),
    );
  }
  const choice = completion.safeParse(json).data?.choices[0];
  if (!choice) throw failed('The language model answered without a text. The operator should check MILLRACE_LLM_URL.');
  const reason = choice.finish_reason ?? '';
  return { text: choice.message.content, cutBy: ['length', 'content_filter'].includes(reason) ? reason : undefined };
}

function pauseAfter(tries: number, retryAfter: Setback['retryAfter']): number {
  const asked = retryAfterSeconds(retryAfter);
  if (asked !== undefined) return asked * 1000;
  return FIRST_PAUSE_MILLISECONDS * 2 ** (tries - 1) * (0.75 + Math.random() / 2);
}

/** Tries again after 429, 5xx and a broken connection, and tells `log` each time. */
export async function askModel(
  endpoint: Endpoint,
  messages: Turn[],
  { signal, deadline, log }: { signal: AbortSignal; deadline: number; log(line: string): void },
): Promise<ModelAnswer> {
  for (let tries = 1; ; tries++) {
    const result = await askOnce(endpoint, messages, signal).catch((error: unknown): Setback => {
      if (error instanceof Refusal || signal.aborted) throw error;
      return { cause: 'could not be reached' };
    });
    if ('text' in result) return result;
    if (tries === TRIES) throw failed(`The language model ${result.cause}, in the last of ${TRIES} tries.`);
    const pause = pauseAfter(tries, result.retryAfter);
    if (Date.now() + pause > deadline)
      throw failed(`The language model ${result.cause}, and there is no time to wait for another try.`);
    log(`The language model ${result.cause}. Trying again.`);
    await setTimeout(pause, undefined, { signal });
  }
}
