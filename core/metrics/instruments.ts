// What this process counts as it works. No label may hold a name or a value of a tenant's: a scrape needs no login.
import { Counter, Histogram, Registry } from 'prom-client';

export const registry = new Registry();
const registers = [registry];

export const importRows = new Counter({
  name: 'millrace_import_rows_total',
  help: 'Rows that imports have committed, by outcome',
  labelNames: ['outcome'],
  registers,
});

export const jobsEnded = new Counter({
  name: 'millrace_jobs_ended_total',
  help: 'Jobs that have ended, by kind and final status',
  labelNames: ['kind', 'status'],
  registers,
});

export const jobDuration = new Histogram({
  name: 'millrace_job_duration_seconds',
  help: 'The time from the submission of a job to its end',
  labelNames: ['kind'],
  buckets: [0.1, 0.5, 2, 10, 30, 120, 600, 3600, 21_600, 86_400],
  registers,
});

export const deliveryAttempts = new Counter({
  name: 'millrace_delivery_attempts_total',
  help: 'Attempts at outgoing webhooks, by the status in which they left the delivery',
  labelNames: ['status'],
  registers,
});

export const mailAttempts = new Counter({
  name: 'millrace_mail_attempts_total',
  help: 'Attempts at mails, by the status in which they left the mail',
  labelNames: ['status'],
  registers,
});

const KILL_CAUSES = ['timeout', 'memory', 'crash', 'no_start', 'cancelled'] as const;
export type KillCause = (typeof KILL_CAUSES)[number];

export const sandboxKills = new Counter({
  name: 'millrace_sandbox_kills_total',
  help: 'Sandbox processes that were killed or died, by cause',
  labelNames: ['cause'],
  registers,
});

export const httpRequests = new Counter({
  name: 'millrace_http_requests_total',
  help: 'HTTP requests, by method, route pattern and status',
  labelNames: ['method', 'route', 'status'],
  registers,
});

export const httpDuration = new Histogram({
  name: 'millrace_http_request_duration_seconds',
  help: 'The time from the headers of a request to the end of its answer',
  labelNames: ['method', 'route'],
  buckets: [0.005, 0.025, 0.1, 0.5, 2, 10, 60],
  registers,
});

// A series that first appears at 1 shows no increase, and an alert would miss that first event.
for (const cause of KILL_CAUSES) sandboxKills.inc({ cause }, 0);
for (const status of ['DELIVERED', 'PENDING', 'FAILED']) {
  deliveryAttempts.inc({ status }, 0);
  mailAttempts.inc({ status }, 0);
}
for (const kind of ['import', 'seeds', 'action']) jobsEnded.inc({ kind, status: 'FAILED' }, 0);
importRows.inc({ outcome: 'failed' }, 0);
