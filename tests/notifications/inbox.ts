import { onTestFinished } from 'vitest';
import { transaction } from '../../core/db/session.ts';
import { notify } from '../../core/notifications/notify.ts';

/** Commits a message as a job would. */
export function send({ pool }, tenant, user, title, more = {}) {
  return transaction(pool, tenant, (session) => notify(session, { user, title, body: '', ...more }));
}

export async function inbox(client, query = '') {
  return (await client.get(`/api/messages${query}`)).items;
}

export const titles = (messages) => messages.map(({ title }) => title);

/** Reads the stream as a browser's EventSource does. */
export async function listen(url, token, lastEventId) {
  const hangUp = new AbortController();
  onTestFinished(() => hangUp.abort());
  const headers = { Authorization: `Bearer ${token}`, ...(lastEventId && { 'Last-Event-ID': lastEventId }) };
  const response = await fetch(`${url}/api/messages/events`, { headers, signal: hangUp.signal });
  if (!response.ok) throw new Error(`The stream answered ${response.status}`);
  const stream = { messages: [], lastEventId, close: () => hangUp.abort() };
  const opened = Promise.withResolvers();
  const read = async () => {
    let rest = '';
    for await (const text of response.body.pipeThrough(new TextDecoderStream())) {
      const lines = (rest + text).split('\n');
      rest = lines.pop();
      for (const line of lines) {
        if (line.startsWith('id: ')) stream.lastEventId = line.slice(4);
        if (line.startsWith('data: ')) stream.messages.push(JSON.parse(line.slice(6)));
      }
      opened.resolve();
    }
    return 'ended';
  };
  stream.done = read().catch(() => 'broken');
  await opened.promise;
  return stream;
}
