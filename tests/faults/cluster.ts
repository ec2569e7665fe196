import { rmSync } from 'node:fs';
import { Connection } from '@temporalio/client';
import { startPostgres } from '../../cli/embedded/postgres.ts';
import { startTemporal } from '../../cli/embedded/temporal.ts';
import { ensureTenant } from '../../core/access/tenants.ts';
import { createCore } from '../../core/core.ts';
import { limitsFrom } from '../../core/limits.ts';
import { Client } from '../support/client.ts';
import { withEmptyCluster } from '../support/data-folder.ts';
import { scratchFolder, startRole } from '../support/process.ts';
import { GATES } from './gate.ts';

export const BATCH_ROWS = 20;

/** PostgreSQL, Temporal, two `millrace api` and two `millrace worker`. */
export class Cluster {
  folder = withEmptyCluster(scratchFolder());
  api = [];
  worker = [];
  /** The results to compare with, by kind of run. */
  undisturbed = {};
  #started = [];
  #tenants = 0;

  async start() {
    this.postgres = await startPostgres(this.folder);
    this.temporal = await startTemporal(this.folder);
    this.core = createCore(this.postgres.url, limitsFrom({}));
    this.workflows = Connection.lazy({
      address: this.temporal.address,
      channelArgs: { 'grpc.max_reconnect_backoff_ms': 500 },
    });
    await this.sql(GATES);
    await Promise.all(['api', 'worker'].flatMap((role) => [0, 1].map((index) => this.launch(role, index))));
  }

  /** Each process has a name of its own in pg_stat_activity. */
  async launch(role, index) {
    const started = {};
    const name = `${role}${this.#started.push(started)}`;
    const env = {
      DATABASE_URL: `${this.postgres.url}&application_name=${name}`,
      TEMPORAL_ADDRESS: this.temporal.address,
      MILLRACE_BATCH_ROWS: String(BATCH_ROWS),
    };
    this[role][index] = Object.assign(started, await startRole(role, this.folder, { env }), { name });
  }

  async sql(text, values) {
    return (await this.core.pool.query(text, values)).rows;
  }

  /** `admin(0)` and `admin(1)` are the tenant's administrator at each API. */
  async newTenant() {
    const name = `t${++this.#tenants}`;
    const organization = { name, customiseEnable: true };
    const { tenant, generatedPassword: password } = await ensureTenant(this.core, { name, organization });
    const { token } = await Client.logIn(this.api[0].url, { tenant: name, username: 'admin', password });
    return {
      ...tenant,
      admin: (index = 0) => new Client(this.api[index].url, token),
      sql: (text, values) => this.sql(text.replaceAll('$tenant', tenant.schema), values),
    };
  }

  /** What the processes, dead ones included, have logged as errors. */
  errors() {
    const lines = this.#started.flatMap(({ output }) => output?.stderr.split('\n') ?? []);
    return lines.filter((line) => line.startsWith('{"level":50'));
  }

  async stop() {
    await Promise.all(this.#started.map((started) => started.stop?.('SIGKILL')));
    await Promise.all([this.core?.close(), this.workflows?.close()]);
    await Promise.all([this.postgres?.stop(), this.temporal?.stop()]);
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 10 });
  }
}
