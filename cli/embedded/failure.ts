import { CommandError } from '../command-error.ts';

/** An error's message as part of a one-line sentence. */
export function causeOf(error: unknown): string {
  const message = error instanceof Error ? error.message : String(error);
  return message.replace(/\s+/g, ' ').trim().replace(/\.$/, '');
}

export function startFailure(server: string, logFile: string, error: unknown): CommandError {
  if (error instanceof CommandError) return error;
  return new CommandError(`${server} did not start: ${causeOf(error)}. See ${logFile}`, { cause: error });
}
