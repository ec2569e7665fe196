import { Redis } from 'ioredis';
import { expect, onTestFinished, test } from 'vitest';
import { freePorts } from '../../cli/embedded/free-ports.ts';
import { checkRedis } from '../../worker/queues/settings.ts';
import { stoppedAfterTest, temporaryFolder } from '../embedded/fixtures.ts';
import { failingParts, metricsOf } from '../observe/reading.ts';
import { Client } from '../support/client.ts';
import { ADMIN_PASSWORD, startRole, writeFiles } from '../support/process.ts';
import { server } from '../support/tenant.ts';
import { lacksRedis, ownDatabase, smtpServer, startRedis } from './servers.ts';

const { name, url, core } = await ownDatabase();

test.skipIf(lacksRedis && !process.env.CI)(
  'mail and clean-up run on Redis, through a flush and a restart',
  async () => {
    const { port } = await freePorts(['port']);
    const redisUrl = `redis://:hush@127.0.0.1:${port}`;
    await expect(checkRedis(redisUrl)).rejects.toThrow(/^Cannot use Redis at 127(?!.*hush).*ECONNREFUSED.*REDIS_URL/);
    const first = await startRedis(port);
    await expect(checkRedis(redisUrl.replace('hush', 'shush'))).rejects.toThrow(/^(?!.*hush).*WRONGPASS/);
    const smtp = await smtpServer();
    await smtp.start();
    const cwd = temporaryFolder();
    writeFiles(cwd, { 'seeds/development/Organization.csv': `name,tenant\nShop,${name}` });
    const env = {
      DATABASE_URL: url,
      TEMPORAL_ADDRESS: server.temporalAddress,
      TEMPORAL_TASK_QUEUE: name,
      REDIS_URL: redisUrl,
      SMTP_URL: smtp.url,
    };
    const node = await stoppedAfterTest(
      startRole('serve', temporaryFolder(), { cwd, env, args: ['--seeds', 'seeds'] }),
    );
    const admin = await Client.logIn(node.url, { username: 'admin', password: ADMIN_PASSWORD });
    const mailed = (count) => expect.poll(() => smtp.mails).toHaveLength(count);

    const job = await admin.mustLoad('User', 'username(*),email\nadmin,admin@example.test\n');
    await mailed(1);
    expect(smtp.mails[0]).toMatchObject({
      recipients: ['admin@example.test'],
      subject: `Import ${job.id} of User has finished`,
      text: `1 row: 1 updated.\n\n/imports/${job.id}\n`,
    });
    expect((await core.pool.query(`select from pg_namespace where nspname = 'bullmq'`)).rowCount).toBe(0);

    const redis = new Redis(redisUrl);
    onTestFinished(() => redis.disconnect());
    await expect.poll(() => redis.zcard('bull:millrace-clean-up:delayed')).toBe(1);
    await redis.flushall();
    redis.disconnect();
    await admin.mustLoad('Group', 'name\nafter the flush\n');
    await mailed(2);

    await first.stop();
    await admin.mustLoad('Group', 'name\nwhile Redis is away\n');
    const { schema } = (await core.pool.query('select schema from millrace.tenants')).rows[0];
    await core.pool.query(
      `update ${schema}._messages set "createdAt" = now() - interval '91 days' where "mailedAt" is not null`,
    );
    await expect.poll(() => node.output.stderr).toContain('until their queues can be reached');
    expect(await failingParts(node)).toEqual([]);
    expect(await metricsOf(node)).toMatchObject({
      'millrace_mail_attempts_total{status="DELIVERED"}': 2,
      'millrace_outbox_items{outbox="mail"}': 1,
    });
    const second = await startRedis(port);
    await mailed(3);
    await expect.poll(async () => (await admin.get('/api/messages')).total).toBe(1);

    await second.stop();
    const start = performance.now();
    const { code, stderr } = await node.stop();
    expect(performance.now() - start).toBeLessThan(10_000);
    expect([code, new Set(smtp.subjects()).size, smtp.mails.length]).toEqual([0, 3, 3]);
    expect(stderr).not.toMatch(/hush|p@ss|p%40ss|"level":50/);
  },
);
