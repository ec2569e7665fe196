import { Refusal } from './errors.ts';

const SETTINGS = {
  fileBytes: ['MILLRACE_MAX_FILE_BYTES', 2 * 1024 ** 3],
  unpackedBytes: ['MILLRACE_MAX_UNPACKED_BYTES', 8 * 1024 ** 3],
  packageEntries: ['MILLRACE_MAX_PACKAGE_ENTRIES', 10_000],
  cellBytes: ['MILLRACE_MAX_CELL_BYTES', 1024 ** 2],
  columns: ['MILLRACE_MAX_COLUMNS', 1000],
  undoDays: ['MILLRACE_UNDO_DAYS', 30],
  uploadDays: ['MILLRACE_UPLOAD_DAYS', 30],
  brokenUploadDays: ['MILLRACE_BROKEN_UPLOAD_DAYS', 1],
  execRecordDays: ['MILLRACE_EXEC_RECORD_DAYS', 90],
  messageDays: ['MILLRACE_MESSAGE_DAYS', 90],
  attachmentBytes: ['MILLRACE_MAX_ATTACHMENT_BYTES', 100 * 1024 ** 2],
  scriptMilliseconds: ['MILLRACE_SCRIPT_MILLISECONDS', 5000],
  scriptMegabytes: ['MILLRACE_SCRIPT_MEGABYTES', 128],
  sandboxes: ['MILLRACE_SANDBOXES', 4],
  actionSeconds: ['MILLRACE_ACTION_SECONDS', 20],
  asyncActionSeconds: ['MILLRACE_ASYNC_ACTION_SECONDS', 3600],
  asyncActions: ['MILLRACE_ASYNC_ACTIONS', 4],
  commandOutputBytes: ['MILLRACE_MAX_COMMAND_OUTPUT_BYTES', 1024 ** 2],
  httpSeconds: ['MILLRACE_HTTP_SECONDS', 15],
  responseBytes: ['MILLRACE_MAX_RESPONSE_BYTES', 4 * 1024 ** 2],
  webhookBytes: ['MILLRACE_MAX_WEBHOOK_BYTES', 1024 ** 2],
  webhooksPerMinute: ['MILLRACE_WEBHOOKS_PER_MINUTE', 1200],
  loginAttempts: ['MILLRACE_LOGIN_ATTEMPTS', 10],
  batchRows: ['MILLRACE_BATCH_ROWS', 30_000],
  connections: ['MILLRACE_DATABASE_CONNECTIONS', 40],
} as const;

export type Limits = Record<keyof typeof SETTINGS, number>;

export function settingOf(limit: keyof Limits): string {
  return SETTINGS[limit][0];
}

/** How many of a process's connections one kind of slow work may hold. */
export function shareOf(connections: number): number {
  return Math.ceil(connections / 4);
}

/** The moment before which something has outlived a setting in days. A huge setting means never. */
export function daysAgo(days: number): Date {
  return new Date(Math.max(0, Date.now() - days * 86_400_000));
}

export function limitsFrom(environment: Record<string, string | undefined>): Limits {
  const entries = Object.entries(SETTINGS).map(([limit, [setting, byDefault]]) => {
    const value = environment[setting] ? Number(environment[setting]) : byDefault;
    if (Number.isSafeInteger(value) && value > 0) return [limit, value];
    throw new Refusal('invalid', 'invalid_setting', `${setting} must be a whole number above zero.`);
  });
  return Object.fromEntries(entries);
}
