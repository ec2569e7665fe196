import { collectDefaultMetrics, Registry } from 'prom-client';
import type { Pool } from '../db/pool.ts';
import { backlogMetrics } from './backlog.ts';
import { registry } from './instruments.ts';

/** All metrics, in Prometheus' text format. */
export async function scrape(pool: Pool): Promise<string> {
  // Watching the event loop takes a timer every 10 ms, which a process that nobody scrapes is spared.
  if (!registry.getSingleMetric('process_cpu_seconds_total')) collectDefaultMetrics({ register: registry });
  return Registry.merge([registry, await backlogMetrics(pool)]).metrics();
}
