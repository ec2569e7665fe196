import { expect, onTestFinished, test } from 'vitest';
import { ensureTenant, upgradeDatabase } from '../../core/access/tenants.ts';
import { withSession } from '../../core/db/session.ts';
import { log } from '../../core/log.ts';
import { deliverMail } from '../../core/notifications/mail-outbox.ts';
import { startQueues } from '../../worker/queues/queues.ts';
import { queueSettingsFrom } from '../../worker/queues/settings.ts';
import { query } from '../embedded/fixtures.ts';
import { server } from '../support/tenant.ts';
import { send } from './inbox.ts';
import { ownDatabase, smtpServer } from './servers.ts';

log.level = 'silent';
const { core, name } = await ownDatabase();
await upgradeDatabase(core);
const { tenant } = await ensureTenant(core, { name, organization: { name, customiseEnable: true } });
const sql = async (text) => (await core.pool.query(text.replaceAll('$tenant', tenant.schema))).rows;

async function newUser(username, email, enabled = true) {
  const insert = `
    insert into ${tenant.schema}."User" (username, email, enabled, "accountLocked", "accountExpired", "passwordExpired",
      "canAccessSubsidiaryData", "createdBy", "lastUpdatedBy", version, "dateCreated", "lastUpdated")
    values ($1, $2, $3, false, false, false, false, '', '', 0, now(), now()) returning id`;
  return (await core.pool.query(insert, [username, email, enabled])).rows[0].id;
}

const ann = await newUser('ann', 'ann@example.test');
const tell = (title, more, user = ann) => send(core, tenant, user, title, more);
const rowOf = async (title) => (await sql(`select * from $tenant._messages where title = '${title}'`))[0];
const settled = () =>
  expect.poll(() => sql('select title from $tenant._messages where "mailDueAt" is not null')).toEqual([]);

async function worker(environment) {
  const queues = await startQueues(core, queueSettingsFrom(environment));
  onTestFinished(queues.stop);
  return queues;
}

test('two workers that start together clean up, and send each new message once, as text, and no old one', async () => {
  const smtp = await smtpServer();
  await smtp.start();
  await tell('from before mail was on');
  await tell('expired');
  await sql(`update $tenant._messages set "createdAt" = now() - interval '91 days' where title = 'expired'`);
  const environment = {
    SMTP_URL: smtp.url,
    MILLRACE_MAIL_FROM: 'The Mill <jobs@mill.test>',
    MILLRACE_PUBLIC_URL: 'https://mill.test/app/',
  };
  await Promise.all([worker(environment), worker(environment)]);
  const numbers = Array.from({ length: 12 }, (_, index) => String(index + 10));
  for (const title of numbers) await tell(title);
  const body = '<b>Grüße</b>\n.\nQUIT';
  await tell('Ä\r\nBcc: eve@example.test', { body, link: '/api/imports/7' });
  await tell('=?utf-8?B?aGk=?=');
  await tell('no address', {}, await newUser('bob', null));
  await tell('two addresses', {}, await newUser('cy', 'cy@example.test, eve@example.test'));
  await tell('disabled', {}, await newUser('di', 'di@example.test', false));
  await settled();

  expect(smtp.subjects()).toEqual([...numbers, '=?utf-8?B?aGk=?=', 'Ä Bcc: eve@example.test']);
  expect(new Set(smtp.mails.flatMap(({ recipients }) => recipients))).toEqual(new Set(['ann@example.test']));
  expect(new Set(smtp.mails.map(({ messageId }) => messageId)).size).toBe(14);
  const mail = smtp.mails.find(({ subject }) => subject.startsWith('Ä'));
  expect([mail.from, mail.text, mail.html]).toEqual([
    { name: 'The Mill', address: 'jobs@mill.test' },
    `${body}\n\nhttps://mill.test/app/imports/7\n`,
    undefined,
  ]);
  expect((await rowOf('two addresses')).mailError).toMatch(/not one plain address/);
  await expect.poll(() => rowOf('expired')).toBeUndefined();
});

test('a server that is down at first and a 4xx are tried again, and a 5xx is not', async () => {
  const codes = { greylisted: [451], unwanted: [550] };
  const smtp = await smtpServer(({ subject }) => codes[subject]?.shift());
  // No worker runs at this point, as after a crash between the commit and the queue.
  await tell('patient');
  await worker({ SMTP_URL: smtp.url });
  await expect.poll(async () => (await rowOf('patient')).mailError).toMatch(/ECONNREFUSED/);
  await smtp.start();
  await tell('greylisted');
  await tell('unwanted');
  await settled();

  expect(smtp.subjects()).toEqual(['greylisted', 'patient']);
  const [first, second] = smtp.offered.filter(({ subject }) => subject === 'greylisted');
  expect(second.messageId).toBe(first.messageId);
  expect(await rowOf('unwanted')).toMatchObject({
    mailAttempts: 1,
    mailedAt: null,
    mailError: expect.stringMatching(/550/),
  });
});

test('mail goes on after PostgreSQL was away, and a stop does not wait for a server that hangs', async () => {
  const smtp = await smtpServer(({ subject }) => subject === 'hangs' && new Promise(() => {}));
  await smtp.start();
  await (await worker({})).stop();
  await tell('while mail was off');
  const queues = await worker({ SMTP_URL: smtp.url });
  await tell('before the outage');
  await settled();

  const outside = (text) => query(server.databaseUrl, text);
  const sessions = `from pg_stat_activity where datname = '${name}'`;
  const ofQueues = await outside(`select ${sessions} and application_name not in ('', 'millrace')`);
  expect(ofQueues.length).toBeLessThanOrEqual(4);
  await outside(`alter database ${name} allow_connections false`);
  await outside(`select pg_terminate_backend(pid) ${sessions}`);
  await expect.poll(() => outside(`select ${sessions}`)).toEqual([]);
  await outside(`alter database ${name} allow_connections true`);
  await tell('after the outage');
  await settled();
  expect(smtp.subjects()).toEqual(['after the outage', 'before the outage']);

  await tell('hangs');
  await expect.poll(() => smtp.offered).toHaveLength(3);
  const start = performance.now();
  await queues.stop();
  expect(performance.now() - start).toBeLessThan(10_000);
  await expect.poll(() => rowOf('hangs')).toMatchObject({ mailAttempts: 1, mailDueAt: expect.any(Date) });
});

test('a job that comes twice sends once, and a mail is given up after three days', async () => {
  await tell('twice');
  await tell('stale');
  await sql(`update $tenant._messages set "createdAt" = now() - interval '73 hours' where title = 'stale'`);
  const sent = [];
  const deliver = async (title, meanwhile) => {
    const { id } = await rowOf(title);
    const sender = async (mail) => {
      sent.push(mail.title);
      await meanwhile?.();
    };
    await withSession(core.pool, tenant, (session) => deliverMail(session, id, sender));
  };
  await deliver('twice', () => deliver('twice'));
  await deliver('twice');
  await deliver('stale');
  expect(sent).toEqual(['twice']);
  expect(await rowOf('stale')).toMatchObject({ mailDueAt: null, mailError: expect.stringMatching(/3 days/) });
});

test.each([
  ['SMTP_URL', 'mail.example.test:25'],
  ['SMTP_URL', 'https://user:hush@mail.example.test'],
  ['SMTP_URL', 'smtp://user:12/hush@mail.example.test'],
  ['SMTP_URL', 'smtp://user:hush%@mail.example.test'],
  ['REDIS_URL', 'redis://:hush@127.0.0.1/first'],
  ['MILLRACE_MAIL_FROM', 'The Mill'],
  ['MILLRACE_PUBLIC_URL', 'https://user:hush@mill.test'],
])('%s=%s is refused without being shown', (setting, value) => {
  const read = () => queueSettingsFrom({ SMTP_URL: 'smtp://127.0.0.1', [setting]: value });
  expect(read).toThrow(new RegExp(`^${setting} must look like (?!.*hush)`));
});
