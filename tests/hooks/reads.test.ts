import { expect, test } from 'vitest';
import { newTenant } from '../support/tenant.ts';
import { addHook, hooked } from './hooks.ts';

const admin = await newTenant({ Visit: { text: 'STRING' } });

test('RENDER shapes every answer, and knows the page and the fetch type', async () => {
  const { model, path } = await hooked(admin, {
    RENDER:
      'return { result: { seen: [page, fetchType, object.qty, ownerClass, fieldName].join(), "@HTML_CONTENT@": "<b>card</b>" } }',
  });
  const record = await admin.create(model, { code: 'A', qty: 1 });
  expect(record).toEqual({ id: 1, seen: 'DETAIL,ALL_COLUMNS,1,,', '@HTML_CONTENT@': '<b>card</b>' });
  const seen = async (answer) => (await answer).items[0].seen;
  expect(await seen(admin.get(path()))).toBe('LIST,ALL_COLUMNS,1,,');
  expect(await seen(admin.post(`${path()}/search`, { conditions: { code: 'A' } }))).toBe('LIST_SEARCH,ALL_COLUMNS,1,,');
  expect(await seen(admin.get(`${path()}?page=FINDER&fetchType=ONLY_LABEL_FIELD&ownerClass=Visit&fieldName=x`))).toBe(
    'FINDER,ONLY_LABEL_FIELD,,Visit,x',
  );
});

test.each(['object.note = "***"; return object', 'object.note = "***"'])(
  'RENDER with %j changes the answer and not the record',
  async (code) => {
    const { model, path } = await hooked(admin, { RENDER: code });
    const record = await admin.create(model, { code: 'A', note: 'private' });
    expect(await admin.get(path(record))).toMatchObject({ code: 'A', note: '***' });
    expect(await admin.sql(`select note from "${model}"`)).toEqual([{ note: 'private' }]);
  },
);

test.each([
  ['null.x', /line 1/],
  ['return 5', /must return/],
  ['return { result: [1] }', /must return/],
  ['await application.records.create("Visit", {})', /cannot write/],
])('RENDER with %j shows nothing', async (code, message) => {
  const { model, path, execRecords } = await hooked(admin, { RENDER: code });
  await admin.mustLoad(model, 'code\nA\n');
  expect((await admin.request('GET', path())).body).toMatchObject({
    code: 'hook_failed',
    detail: expect.stringMatching(message),
  });
  expect(await execRecords()).toMatchObject([{ hookType: 'RENDER', status: 'FAILED' }]);
});

test('ACCESS runs for a detail alone, may refuse it, and does not block it by breaking', async () => {
  const { model, path } = await hooked(admin, {
    RENDER: 'object.shown = "yes"',
    ACCESS: `await application.records.create('Visit', { text: object.code + renderedObject.shown });
      if (object.code === 'B') throw new CustomLogicInterruptException('Sealed');
      if (object.code === 'C') null.x;`,
  });
  await admin.mustLoad(model, 'code\nA\nB\nC\n');
  const statuses = [];
  for (const record of await admin.records(model)) statuses.push((await admin.request('GET', path(record))).status);
  expect(statuses).toEqual([200, 403, 200]);
  expect(await admin.records('Visit')).toMatchObject([{ text: 'Ayes' }]);
});

test("an attachment's RENDER hooks change its bytes on the way in and back on the way out", async () => {
  const owner = await newTenant({ Paper: { scan: 'FILE' } });
  const code = `if (object.name.endsWith('.exe')) throw new CustomLogicInterruptException('No programs');
    object.data = object.getData().map((byte) => byte + (direction === 'WRITE' ? 1 : -1));`;
  await addHook(owner, 'StorageFieldValue', 'RENDER', code);
  await addHook(
    owner,
    'StorageFieldValue',
    'RENDER',
    `object.data = direction === 'WRITE' ? Uint8Array.of(35, ...object.data) : object.data.slice(1)`,
  );
  const file = await owner.post('/api/files?name=a.txt', 'HAL');
  const stored = `select encode(data, 'escape') as text from _file_chunks join _attachments using (file)`;
  expect(await owner.sql(stored)).toEqual([{ text: '#IBM' }]);
  expect(await owner.get(`/api/files/${file.id}`)).toBe('HAL');
  expect((await owner.request('POST', '/api/files?name=a.exe', 'MZ')).body.detail).toBe('No programs');
  expect(await owner.records('StorageFieldValue')).toMatchObject([{ name: 'a.txt' }]);
});

test("an attachment's RENDER hook may return the data", async () => {
  const owner = await newTenant();
  for (const code of ['return { result: { data } }', 'return { ...object, data }']) {
    const data = 'const data = new TextDecoder().decode(object.data) + direction[0];';
    await addHook(owner, 'StorageFieldValue', 'RENDER', data + code);
  }
  const file = await owner.post('/api/files?name=a.txt', 'a');
  expect(await owner.get(`/api/files/${file.id}`)).toBe('aWWRR');
});

test('a hook type may be written as it is said', async () => {
  const { model } = await hooked(admin, {
    'Before creating': 'object.qty = 2',
    'Object render': 'object.note = "shown"',
  });
  expect(await admin.create(model, { code: 'A' })).toMatchObject({ qty: 2, note: 'shown' });
});
