import { type Command, InvalidArgumentError, Option } from 'commander';
import { type DataFlags, wholeNumber, withDataFlags } from '../flags.ts';
import type { Role } from '../node/node.ts';
import { stopSignal } from '../stop-signal.ts';
import { say } from '../terminal.ts';

const ROLES: Record<Role, string> = {
  serve: 'run the API and a worker, with PostgreSQL and Temporal unless settings name them',
  api: 'run the API alone',
  worker: 'run a worker alone',
};

function port(text: string): number {
  if (wholeNumber(text) > 65_535) throw new InvalidArgumentError('It must be at most 65535.');
  return Number(text);
}

async function run(role: Role, flags: DataFlags & { host: string; port: number }): Promise<void> {
  const signal = stopSignal();
  const [{ withNode }, { log, logAsService }] = await Promise.all([
    import('../node/node.ts'),
    import('../../core/log.ts'),
  ]);
  logAsService();
  try {
    await withNode({ ...flags, role, signal, print: say }, async ({ url, temporalUi, stopped }) => {
      if (temporalUi && role === 'serve') say(`Temporal's UI is at ${temporalUi}`);
      if (url && role === 'worker') say(`Health and metrics are at ${url}`);
      say(role === 'worker' ? 'Millrace is ready: the worker is running' : `Millrace is ready at ${url}`);
      await stopped;
      log.info('stopping');
    });
  } catch (error) {
    if (!signal.aborted) throw error;
  }
}

export function addServeCommands(program: Command): void {
  for (const [role, description] of Object.entries(ROLES) as [Role, string][]) {
    // A worker ignores --port, but takes the same flags so that one set of them serves every role.
    withDataFlags(program.command(role).description(description))
      .addOption(
        new Option('--port <number>', 'the port to listen on')
          .env('PORT')
          .argParser(port)
          .default(3000)
          .hideHelp(role === 'worker'),
      )
      .addOption(new Option('--host <address>', 'the address to listen on').env('HOST').default('127.0.0.1'))
      .action((flags) => run(role, flags));
  }
}
