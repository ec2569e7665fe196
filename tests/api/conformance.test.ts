import { once } from 'node:events';
import { createServer } from 'node:http';
import { afterAll, expect, test } from 'vitest';
import { Client } from '../support/client.ts';
import { server } from '../support/shared-server.ts';

const real = await new Client(server.url).request('GET', '/api/me');
const common = Object.fromEntries([...real.headers].filter(([name]) => name.startsWith('x-')));

let next = {};
const impostor = createServer((_, response) => {
  const { status = 200, type = 'application/json', body = '' } = next;
  response.writeHead(status, { ...common, 'Content-Type': type });
  response.end(typeof body === 'string' ? body : JSON.stringify(body));
});
await once(impostor.listen(0, '127.0.0.1'), 'listening');
afterAll(() => impostor.close());

function ask(route, answer) {
  next = answer;
  return new Client(`http://127.0.0.1:${impostor.address().port}`).request(...route.split(' '));
}

const message = {
  id: 1,
  title: 'Done',
  body: '',
  link: null,
  read: false,
  createdAt: '2030-01-31T12:00:00Z',
  readAt: null,
};
const inbox = (changes) => ({ body: { items: [{ ...message, ...changes }], total: 1, unread: 1 } });
const stream = (event) => ({ type: 'text/event-stream', body: `id: 1\ndata: ${JSON.stringify(event)}\n\n` });

test('the client takes answers that the document allows', async () => {
  expect((await ask('GET /api/messages', inbox())).body.items).toEqual([message]);
  expect((await ask('GET /api/messages/events', stream(message))).status).toBe(200);
});

test.each([
  ['GET /api/messages', inbox({ colour: 'red' }), 'body/items/0 must NOT have additional properties colour'],
  ['GET /api/messages', inbox({ title: undefined }), "body/items/0 must have required property 'title'"],
  ['GET /api/messages', inbox({ id: '1' }), 'body/items/0/id must be integer'],
  ['GET /api/messages', inbox({ createdAt: 'today' }), 'body/items/0/createdAt must match format "date-time"'],
  ['GET /api/messages', { ...inbox(), status: 201 }, 'the status is not declared'],
  ['GET /api/messages', { status: 409, body: real.body }, 'the status is not declared'],
  ['GET /api/messages', { status: 403, body: real.body }, 'the media type application/json is not declared'],
  ['GET /api/messages/events', stream({ ...message, read: 'no' }), 'body/read must be boolean'],
  ['GET /api/imports/1/failed.csv', { type: 'text/csv' }, 'the header Content-Disposition is missing'],
  ['GET /api/undeclared', inbox(), 'the route is not declared'],
])('the client throws on a wrong answer to %s (%#)', async (route, answer, fault) => {
  await expect(ask(route, answer)).rejects.toThrow(fault);
});
