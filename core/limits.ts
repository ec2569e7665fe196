import { Refusal } from './errors.ts';

const SETTINGS = {
  fileBytes: ['MILLRACE_MAX_FILE_BYTES', 2 * 1024 ** 3],
  batchRows: ['MILLRACE_BATCH_ROWS', 5000],
  connections: ['MILLRACE_DATABASE_CONNECTIONS', 40],
} as const;

export type Limits = Record<keyof typeof SETTINGS, number>;

export function settingOf(limit: keyof Limits): string {
  return SETTINGS[limit][0];
}

export function limitsFrom(environment: Record<string, string | undefined>): Limits {
  const entries = Object.entries(SETTINGS).map(([limit, [setting, byDefault]]) => {
    const value = environment[setting] ? Number(environment[setting]) : byDefault;
    if (Number.isSafeInteger(value) && value > 0) return [limit, value];
    throw new Refusal('invalid', 'invalid_setting', `${setting} must be a whole number above zero.`);
  });
  return Object.fromEntries(entries);
}
