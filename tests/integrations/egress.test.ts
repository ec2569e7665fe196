import { afterAll, expect, onTestFinished, test } from 'vitest';
import { guardFor, isPublic } from '../../core/egress/addresses.ts';
import { Egress } from '../../core/egress/egress.ts';
import { fetchMethod } from '../../core/logic/http-method.ts';
import { addAction, run, SHOP } from '../actions/actions.ts';
import { addHook } from '../hooks/hooks.ts';
import { core, newTenant } from '../support/tenant.ts';
import { addOutgoing } from './integrations.ts';
import { startReceiver } from './receiver.ts';

// The shared server allows 127.0.0.1. Other addresses are only classified, and nothing is sent to them.
const receiver = await startReceiver();
afterAll(receiver.stop);

test.for(
  `0.0.0.0 10.1.2.3 100.64.0.1 127.9.9.9 169.254.1.1 172.16.0.1 172.31.255.255 192.168.1.1 192.0.0.8 198.18.0.1 224.0.0.1
  240.0.0.1 255.255.255.255 :: ::1 ::7f00:1 ::ffff:10.0.0.1 ::ffff:7f00:1 64:ff9b::a00:1 64:ff9b:1::1 2002:a00:1:: 2001::1
  fc00::1 fd12::1 fe80::1 fe80::1%eth0 fec0::1 ff02::1`.split(/\s+/),
)('%s is not public', (address) => {
  expect(isPublic(address)).toBe(false);
});

test.for(['11.0.0.1', '172.32.0.1', '100.128.0.1', '2a00::1', '::ffff:11.0.0.1', '64:ff9b::b00:1'])(
  '%s is public',
  (address) => {
    expect(isPublic(address)).toBe(true);
  },
);

test('the allow list takes names, addresses and ranges', () => {
  const mayReach = guardFor(['ERP.internal', '10.1.0.0/16', 'fd00::/8', '192.168.0.5']);
  const asked = [
    ['erp.internal.', '10.9.9.9'],
    ['x', '::ffff:10.1.2.3'],
    ['x', 'fd00::5'],
    ['x', '192.168.0.5'],
    ['x.erp.internal', '10.9.9.9'],
    ['x', '192.168.0.6'],
  ];
  expect(asked.map((each) => mayReach(...each))).toEqual([true, true, true, true, false, false]);
  for (const entry of ['host:8080', '10.0.0.0/40', 'http://host', '*'])
    expect(() => guardFor([entry])).toThrow('MILLRACE_EGRESS_ALLOW');
});

function send(allowed, host) {
  const egress = new Egress(allowed);
  onTestFinished(() => egress.close());
  const url = new URL(`http://${host}:${receiver.port}/`);
  return egress.send({ url, method: 'GET', headers: {}, milliseconds: 10_000, mostBytes: 10 });
}

test.for(['127.0.0.1', 'localhost', '2130706433', '0x7f.1', '[::ffff:127.0.0.1]'])(
  '%s is reached only when it is allowed',
  async (host) => {
    receiver.requests.length = 0;
    await expect(send([], host)).rejects.toMatchObject({ code: 'egress_refused' });
    expect(receiver.requests).toEqual([]);
    // Not every machine has IPv6.
    if (!host.startsWith('[')) expect((await send(['127.0.0.1/32'], host)).status).toBe(200);
  },
);

const admin = await newTenant(SHOP);
const fetching = await addAction(
  admin,
  'return { execResult: await application.http.fetch(...JSON.parse(parameters.args)).then(({ data, ...rest }) => rest, ({ code }) => code) }',
  { parameters: { args: 'STRING' } },
);
const fetched = async (...args) =>
  (await run(admin, fetching, { parameters: { args: JSON.stringify(args) } })).execResult;

test('a script fetches, and follows no redirect', async () => {
  receiver.answer = ({ json, headers }) => ({
    status: 302,
    headers: { Location: '/x' },
    body: JSON.stringify([json, headers['x-n']]),
  });
  expect(JSON.parse(await fetched(receiver.url, { body: { a: 1 }, headers: { 'X-N': 5 } }))).toMatchObject({
    status: 302,
    ok: false,
    headers: { location: '/x' },
    json: [{ a: 1 }, '5'],
  });
});

test('a fetch has a deadline and a largest answer, and is for http alone', async () => {
  receiver.answer = () => new Promise(() => {});
  expect(await fetched(receiver.url, { timeoutSeconds: 0.1 })).toBe('http_timeout');
  receiver.answer = () => ({ body: Buffer.alloc(5 * 1024 ** 2) });
  expect([await fetched(receiver.url), await fetched('file:///x')]).toEqual([
    'response_too_large',
    'invalid_arguments',
  ]);
});

test('a fetch ends with the script that waits for it', async () => {
  const stopping = new AbortController();
  receiver.answer = () => new Promise(() => stopping.abort(new Error('Stopped')));
  const egress = new Egress(['127.0.0.1/32']);
  const fetch = fetchMethod(stopping.signal)({ store: { ...core, egress } }, 'http.fetch', [receiver.url]);
  await expect(fetch).rejects.toThrow('Stopped');
});

test.runIf(process.platform === 'linux')('scripts and deliveries meet the same guard', async () => {
  const other = await startReceiver(undefined, { host: '127.0.0.2' });
  onTestFinished(other.stop);
  const hook = await addOutgoing(admin, 'Order', { url: other.url });
  expect(await fetched(other.url)).toBe('egress_refused');
  expect((await admin.post(`/api/integrations/${hook.id}/test`)).message).toContain('MILLRACE_EGRESS_ALLOW');
  expect(other.requests).toEqual([]);
});

test('an object hook cannot fetch', async () => {
  await addHook(admin, 'Note', 'BEFORE_CREATE', `await application.http.fetch('${receiver.url}')`);
  await expect(admin.create('Note', {})).rejects.toThrow('use an outgoing integration');
});
