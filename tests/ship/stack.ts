import { mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { freePorts } from '../../cli/embedded/free-ports.ts';
import { postgresUser } from '../../cli/embedded/postgres-account.ts';
import { postgresBinaries } from '../../cli/embedded/postgres-binaries.ts';
import { startTemporal } from '../../cli/embedded/temporal.ts';
import { findTemporalBinary } from '../../cli/embedded/temporal-binary.ts';
import { launch, writeFiles } from '../support/process.ts';
import { until } from '../support/until.ts';
import { composeServices, ENTRYPOINT } from './compose-file.ts';
import { postgresTools } from './postgres-tools.ts';
import { pathWith, succeed } from './programs.ts';

/**
 * docker-compose.yml as plain processes, with the file's commands, environment and health checks. Each name and port
 * of its network becomes a free port on loopback, and Temporal's development server stands in for its own on PostgreSQL.
 */
export class Stack {
  #running = [];

  /** `commands` is the folder with `millrace`, `variables` stand for .env, and `settings` for millrace.env. */
  constructor({ folder, commands, variables, settings }) {
    Object.assign(this, { folder, commands, settings, services: composeServices(variables) });
  }

  async up() {
    this.ports = await freePorts(['postgres', 'redis']);
    this.binaries = await postgresBinaries();
    const temporal = dirname(await findTemporalBinary());
    this.path = pathWith(this.commands, dirname(this.binaries.postgres), postgresTools, temporal);
    await this.#startTemporal();
    await this.#startPostgres();
    await this.startMillrace();
  }

  async startMillrace(workers = Number(this.services.worker.deploy.replicas)) {
    const redis = this.#service('redis');
    await this.#start(redis, [...redis.command, '--bind', '127.0.0.1', '--port', String(this.ports.redis)]);
    const roles = ['api', ...Array(workers).fill('worker')];
    const ports = Object.values(await freePorts(Object.keys(roles)));
    const starts = roles.map((role, index) => {
      const service = this.#service(role, ports[index]);
      return this.#start(service, [...ENTRYPOINT, ...service.command]);
    });
    [this.url, ...this.workerUrls] = ports.map((port) => `http://127.0.0.1:${port}`);
    this.databaseUrl = this.#service('api').environment.DATABASE_URL;
    await Promise.all(starts);
  }

  /** Like `docker compose stop`. Gives how each process ended. */
  stop(...names) {
    const chosen = this.#running.filter(({ name }) => names.includes(name));
    this.#running = this.#running.filter((each) => !chosen.includes(each));
    return Promise.all(chosen.map(({ name, stop }) => stop(name === 'postgres' ? 'SIGINT' : 'SIGTERM')));
  }

  async down() {
    await this.stop('api', 'worker');
    await Promise.all([this.stop('redis', 'postgres'), this.temporal?.stop()]);
  }

  /** Like `docker compose exec`. */
  exec(name, ...command) {
    return succeed(command, this.#service(name).options);
  }

  /** A service as it is on this machine. `port` stands for Millrace's 3000. */
  #service(name, port) {
    const { postgres, redis } = this.ports;
    const [seeds, mount] = this.services.api.volumes[0].split(':');
    const places = {
      'postgres:5432': `127.0.0.1:${postgres}`,
      'redis:6379': `127.0.0.1:${redis}`,
      'temporal:7233': this.temporal.address,
      [mount]: seeds,
      6379: redis,
      3000: port,
    };
    const place = new RegExp(`(${Object.keys(places).join('|')})\\b`, 'g');
    const moved = (text) => String(text).replace(place, (found) => places[found]);
    const isLeaf = (value) => typeof value !== 'object';
    const service = JSON.parse(JSON.stringify(this.services[name]), (_, value) =>
      isLeaf(value) ? moved(value) : value,
    );
    // What the images provide: their programs, their ports, and for PostgreSQL a login without a password from inside.
    const inside = { PGHOST: '127.0.0.1', PGPORT: postgres, PGPASSWORD: service.environment.POSTGRES_PASSWORD };
    const image = service.build ? { PORT: port, NODE_ENV: 'production', ...this.settings } : inside;
    const env = { PATH: this.path, MILLRACE_ADMIN_PASSWORD: '', ...image, ...service.environment };
    return { ...service, name, options: { cwd: this.folder, env } };
  }

  async #start({ name, healthcheck, options }, program, account) {
    const running = launch([], { ...options, program, account });
    this.#running.push({ name, ...running });
    const [kind, ...check] = healthcheck.test;
    // A check costs a start of Node, so it is not repeated while Millrace loads.
    const isWorthAsking = () => program[0] !== ENTRYPOINT[0] || running.output.stdout.includes('Millrace is ready');
    await until(`${name} is healthy`, async () => {
      if (running.child.exitCode !== null) return true;
      if (isWorthAsking()) return succeed(kind === 'CMD' ? check : ['sh', '-c', ...check], options).then(() => true);
    });
    if (running.child.exitCode !== null) throw new Error(`${name} ended: ${JSON.stringify(running.output)}`);
  }

  async #startTemporal() {
    this.temporal = await startTemporal(join(this.folder, 'temporal'));
    const { entrypoint, command } = this.#service('temporal-namespace');
    await this.exec('temporal-namespace', ...entrypoint, ...command);
  }

  /** Does for a new volume what the image's entry script does. */
  async #startPostgres() {
    const service = this.#service('postgres');
    const { POSTGRES_USER, POSTGRES_PASSWORD, POSTGRES_DB, POSTGRES_INITDB_ARGS } = service.environment;
    const volume = join(this.folder, 'postgres');
    mkdirSync(volume);
    writeFiles(volume, { password: POSTGRES_PASSWORD });
    const user = await postgresUser(this.folder, volume, this.binaries.postgres);
    await user.own(volume);
    const asUser = ([name, ...rest]) => {
      const { command, args, account } = user.invoke(this.binaries[name], [...rest, '-D', join(volume, 'data')]);
      return { program: [command, ...args], account };
    };

    const login = [`--username=${POSTGRES_USER}`, `--pwfile=${volume}/password`, '--auth=scram-sha-256'];
    const initdb = asUser(['initdb', ...login, '--no-sync', '--locale=C', ...POSTGRES_INITDB_ARGS.split(' ')]);
    await succeed(initdb.program, { account: initdb.account });
    const server = asUser([...service.command, '-h', '127.0.0.1', '-k', '', '--fsync=off']);
    await this.#start(service, server.program, server.account);
    await this.exec('postgres', 'createdb', POSTGRES_DB);
  }
}
