import { Refusal } from '../../core/errors.ts';
import { type MailSettings, mailSettingsFrom } from '../../core/notifications/mail-settings.ts';
import { serverUrl } from '../../core/values/server-url.ts';

export interface QueueSettings {
  /** Without it, the queues are in PostgreSQL. */
  redisUrl?: string;
  mail?: MailSettings;
}

export function queueSettingsFrom(environment: Record<string, string | undefined>): QueueSettings {
  const { REDIS_URL: url } = environment;
  return {
    redisUrl: url ? serverUrl('REDIS_URL', url, 'redis', /^(\/\d*)?$/, 'redis://:password@host:6379/0') : undefined,
    mail: mailSettingsFrom(environment),
  };
}

/** A wrong address or password would otherwise only show as mail that never comes. */
export async function checkRedis(url: string): Promise<void> {
  const { Redis } = await import('ioredis');
  const redis = new Redis(url, { lazyConnect: true, retryStrategy: () => null, commandTimeout: 10_000 });
  let cause: Error | undefined;
  redis.on('error', (error: Error) => {
    cause ??= error;
  });
  try {
    await redis.connect();
    await redis.ping();
  } catch (error) {
    cause ??= error as Error;
  } finally {
    redis.disconnect();
  }
  if (!cause) return;
  const why = (cause instanceof AggregateError ? cause.errors[0].message : cause.message).replace(/\.$/, '');
  const message = `Cannot use Redis at ${new URL(url).host}: ${why}. Check REDIS_URL, or unset it to use PostgreSQL.`;
  throw new Refusal('unavailable', 'invalid_setting', message);
}
