import { basename, isAbsolute } from 'node:path';
import { Refusal } from './errors.ts';

/** What the operator lets logic reach. By default that is nothing. */
export interface EngineSettings {
  /** Programs, by name or by absolute path. */
  commands: readonly string[];
  /** Where programs that are listed by name are looked for. */
  path?: string;
  llm?: { url: string; model: string; key?: string };
}

function invalid(message: string): Refusal {
  return new Refusal('invalid', 'invalid_setting', message);
}

function llmFrom(environment: Record<string, string | undefined>): EngineSettings['llm'] {
  const { MILLRACE_LLM_URL: url, MILLRACE_LLM_MODEL: model, MILLRACE_LLM_KEY: key } = environment;
  if (!url) return undefined;
  const parsed = URL.parse(url);
  if (!parsed || !/^https?:$/.test(parsed.protocol) || parsed.username || parsed.password)
    throw invalid('MILLRACE_LLM_URL must look like https://host/v1. A key belongs in MILLRACE_LLM_KEY.');
  if (!model) throw invalid('MILLRACE_LLM_URL needs MILLRACE_LLM_MODEL, the name of the model to ask.');
  parsed.pathname = parsed.pathname.replace(/(\/chat\/completions)?\/*$/, '/chat/completions');
  return { url: parsed.href, model, key: key?.trim() || undefined };
}

export function engineSettingsFrom(environment: Record<string, string | undefined>): EngineSettings {
  const commands = (environment.MILLRACE_COMMANDS ?? '').split(',').flatMap((entry) => entry.trim() || []);
  const relative = commands.find((entry) => basename(entry) !== entry && !isAbsolute(entry));
  if (relative) throw invalid(`MILLRACE_COMMANDS takes names and absolute paths, and "${relative}" is neither.`);
  return { commands, path: environment.PATH, llm: llmFrom(environment) };
}
