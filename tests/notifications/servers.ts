import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { tmpdir } from 'node:os';
import { buffer } from 'node:stream/consumers';
import PostalMime from 'postal-mime';
import { SMTPServer } from 'smtp-server';
import { afterAll, onTestFinished } from 'vitest';
import { freePorts } from '../../cli/embedded/free-ports.ts';
import { createCore } from '../../core/core.ts';
import { limitsFrom } from '../../core/limits.ts';
import { query } from '../embedded/fixtures.ts';
import { tieToThisProcess } from '../support/process.ts';
import { server, tenantName } from '../support/tenant.ts';

/** A database on the shared PostgreSQL. Mail is on or off for a whole database, and its queues serve every tenant. */
export async function ownDatabase() {
  const name = tenantName();
  await query(server.databaseUrl, `create database ${name}`);
  const url = Object.assign(new URL(server.databaseUrl), { pathname: name }).href;
  const core = createCore(url, limitsFrom({}));
  afterAll(() => core.close());
  return { name, url, core };
}

/** An SMTP server that is down until it is started. `answer` may give a code to refuse a mail with, or take its time. */
export async function smtpServer(answer = () => {}) {
  const { port } = await freePorts(['port']);
  const [offered, mails] = [[], []];
  const smtp = new SMTPServer({
    disabledCommands: ['STARTTLS'],
    disableReverseLookup: true,
    allowInsecureAuth: true,
    closeTimeout: 1,
    onAuth: ({ username, password }, _session, done) =>
      password === 'p@ss/word' ? done(null, { user: username }) : done(new Error('Wrong password')),
    async onData(stream, { envelope }, done) {
      const recipients = envelope.rcptTo.map(({ address }) => address);
      const mail = { ...(await PostalMime.parse(await buffer(stream))), recipients };
      offered.push(mail);
      const responseCode = await answer(mail);
      if (!responseCode) mails.push(mail);
      done(responseCode ? Object.assign(new Error('Not now'), { responseCode }) : null);
    },
  }).on('error', () => {});
  onTestFinished(() => new Promise((closed) => smtp.close(closed)));
  return {
    url: `smtp://millrace:p%40ss%2Fword@127.0.0.1:${port}`,
    offered,
    mails,
    subjects: () => mails.map(({ subject }) => subject).sort(),
    start: () => new Promise((listening) => smtp.listen(port, '127.0.0.1', listening)),
  };
}

export const lacksRedis = Boolean(spawnSync('redis-server', ['--version']).error);

/** A Redis with the password `hush`, which forgets everything when it stops. */
export async function startRedis(port) {
  const flags = ['--bind', '127.0.0.1', '--port', String(port), '--save', '', '--requirepass', 'hush'];
  const child = spawn('redis-server', flags, { cwd: tmpdir(), detached: true, stdio: ['ignore', 'pipe', 'inherit'] });
  tieToThisProcess(child);
  const ended = once(child, 'exit');
  const stop = () => {
    child.kill('SIGKILL');
    return ended;
  };
  onTestFinished(stop);
  await new Promise((ready, fail) => {
    child.stdout.on('data', (text) => String(text).includes('Ready to accept') && ready());
    ended.then(() => fail(new Error('redis-server ended')), fail);
  });
  return { stop };
}
