import { type Command, InvalidArgumentError, Option } from 'commander';

export interface DataFlags {
  dataDir: string;
  seeds?: string;
  env: string;
}

export interface ClientFlags extends DataFlags {
  url?: string;
  token?: string;
  tenant?: string;
}

export function wholeNumber(text: string): number {
  if (!/^\d{1,15}$/.test(text)) throw new InvalidArgumentError('It must be a whole number.');
  return Number(text);
}

export function repeated(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export function withDataFlags(command: Command): Command {
  return command
    .addOption(
      new Option('--data-dir <folder>', 'where the embedded servers keep their data')
        .env('MILLRACE_DATA_DIR')
        .default('.millrace'),
    )
    .addOption(new Option('--seeds <folder>', 'the seed folder').env('SEED_DATA_FOLDER'))
    .addOption(
      new Option('--env <name>', 'the environment in the seed folder').env('MILLRACE_ENV').default('development'),
    );
}

export function withClientFlags(command: Command): Command {
  return withDataFlags(command)
    .addOption(new Option('--url <url>', "a server other than the data folder's").env('MILLRACE_URL'))
    .addOption(new Option('--token <token>', 'a token from /api/login').env('MILLRACE_TOKEN'))
    .option('--tenant <name>', "which of the data folder's tenants, where it has several");
}
