import { pino } from 'pino';

/** Structured log on standard error, which leaves standard output to a command's result. */
export const log = pino({ level: process.env.MILLRACE_LOG_LEVEL ?? 'info', base: null }, pino.destination(2));
