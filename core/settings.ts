import { basename, isAbsolute } from 'node:path';
import { Refusal } from './errors.ts';

/** The pauses before a webhook's second and later attempts. */
const RETRY_SECONDS = [5, 300, 1800, 7200, 18_000, 36_000, 36_000];

/** How the operator lets Millrace reach the world outside. */
export interface Settings {
  /** Programs, by name or by absolute path. */
  commands: readonly string[];
  /** Where programs that are listed by name are looked for. */
  path?: string;
  llm?: { url: string; model: string; key?: string };
  /** Hosts and networks that may be reached although they are private. */
  egressAllow: readonly string[];
  retrySeconds: readonly number[];
  /** The list of the namespace's workflows in Temporal's UI, if there is a UI. */
  workflowsUrl?: string;
  /** Without it, anyone may read the metrics. */
  metricsToken?: string;
}

function invalid(message: string): Refusal {
  return new Refusal('invalid', 'invalid_setting', message);
}

function llmFrom(environment: Record<string, string | undefined>): Settings['llm'] {
  const { MILLRACE_LLM_URL: url, MILLRACE_LLM_MODEL: model, MILLRACE_LLM_KEY: key } = environment;
  if (!url) return undefined;
  const parsed = URL.parse(url);
  if (!parsed || !/^https?:$/.test(parsed.protocol) || parsed.username || parsed.password)
    throw invalid('MILLRACE_LLM_URL must look like https://host/v1. A key belongs in MILLRACE_LLM_KEY.');
  if (!model) throw invalid('MILLRACE_LLM_URL needs MILLRACE_LLM_MODEL, the name of the model to ask.');
  parsed.pathname = parsed.pathname.replace(/(\/chat\/completions)?\/*$/, '/chat/completions');
  return { url: parsed.href, model, key: key?.trim() || undefined };
}

function listIn(setting = ''): string[] {
  return setting.split(',').flatMap((entry) => entry.trim() || []);
}

function retrySecondsFrom(setting: string | undefined): number[] {
  const seconds = listIn(setting).map(Number);
  if (seconds.every((each) => each > 0 && each <= 31_536_000)) return seconds.length > 0 ? seconds : RETRY_SECONDS;
  throw invalid('MILLRACE_RETRY_SECONDS takes seconds with commas, such as 5,300,1800.');
}

export function settingsFrom(environment: Record<string, string | undefined>): Settings {
  const commands = listIn(environment.MILLRACE_COMMANDS);
  const relative = commands.find((entry) => basename(entry) !== entry && !isAbsolute(entry));
  if (relative) throw invalid(`MILLRACE_COMMANDS takes names and absolute paths, and "${relative}" is neither.`);
  return {
    commands,
    path: environment.PATH,
    llm: llmFrom(environment),
    egressAllow: listIn(environment.MILLRACE_EGRESS_ALLOW),
    retrySeconds: retrySecondsFrom(environment.MILLRACE_RETRY_SECONDS),
    metricsToken: environment.MILLRACE_METRICS_TOKEN?.trim() || undefined,
  };
}
