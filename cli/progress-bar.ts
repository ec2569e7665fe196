import type { ImportJson } from '../core/imports/import-json.ts';
import { duration, withCommas } from './terminal.ts';

const BAR_WIDTH = 20;
/** The rate is that of about the last ten seconds, so it recovers after a pause. */
const RATE_MILLISECONDS = 10_000;
/** Where the output is no terminal, there is a line this often. */
const LINE_MILLISECONDS = 5000;

function progressLine(job: ImportJson, rowsPerSecond: number): string {
  if (job.status === 'NOT_START') return `Import ${job.id}: reading the file`;
  const { total, failed, skipped } = job.counts;
  const done = job.progress * total;
  const filled = Math.floor(job.progress * BAR_WIDTH);
  const parts = [
    `${'█'.repeat(filled)}${'░'.repeat(BAR_WIDTH - filled)} ${Math.floor(job.progress * 100)}%`,
    `${withCommas(done)}/${withCommas(total)}`,
  ];
  if (job.status === 'PAUSED') parts.push('paused');
  else if (rowsPerSecond > 0)
    parts.push(`${withCommas(rowsPerSecond)} rows/s`, `${duration((total - done) / rowsPerSecond)} left`);
  if (failed + skipped > 0) parts.push(`${withCommas(failed + skipped)} open`);
  return parts.join('  ');
}

/** Shows an import's progress on standard error. */
export class ProgressBar {
  #samples: { at: number; done: number }[] = [];
  #lastLineAt = performance.now();

  update(job: ImportJson): void {
    const now = { at: performance.now(), done: job.progress * job.counts.total };
    const recent = this.#samples.filter(({ at }) => now.at - at < RATE_MILLISECONDS);
    this.#samples = job.status === 'RUNNING' ? [...recent, now] : [];
    const [first = now] = this.#samples;
    const line = progressLine(job, first === now ? 0 : ((now.done - first.done) * 1000) / (now.at - first.at));
    if (process.stderr.isTTY) {
      process.stderr.write(`\r\x1b[K${line.slice(0, (process.stderr.columns || 80) - 1)}`);
    } else if (now.at - this.#lastLineAt > LINE_MILLISECONDS) {
      this.#lastLineAt = now.at;
      process.stderr.write(`${line}\n`);
    }
  }

  clear(): void {
    if (process.stderr.isTTY) process.stderr.write('\r\x1b[K');
  }
}
