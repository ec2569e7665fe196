import { hash } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { manyRows } from '../support/models.ts';
import { refusal, stockTenant } from './stock.ts';

const admin = await stockTenant();
const FILE = 'sku,qty\nA,1\n';
const LARGE = manyRows('sku,note', 2000, (n) => `L${n},${'x'.repeat(500)}`);

/** A form of `[name, text]` fields and `[name, text, fileName]` files, in this order. */
function form(...parts) {
  const data = new FormData();
  for (const [name, text, fileName] of parts) data.append(name, fileName ? new File([text], fileName) : text);
  return data;
}

async function importCount() {
  return (await admin.get('/api/imports?limit=0')).total;
}

describe('multipart', () => {
  test('the name of the file gives the model', async () => {
    const { status, headers, body } = await admin.request(
      'POST',
      '/api/imports',
      form(['file', LARGE, 'Item_März.csv']),
    );
    expect([status, headers.get('Location')]).toEqual([202, `/api/imports/${body.id}`]);
    expect(await admin.ended(body)).toMatchObject({
      model: 'Item',
      fileName: 'Item_März.csv',
      md5: hash('md5', LARGE),
      counts: { created: 2000 },
    });
  });

  test('fields before the file are options, and the query wins over them', async () => {
    const data = form(['model', 'Region'], ['keys', 'sku'], ['file', FILE, 'Other.csv']);
    const job = await admin.ended(await admin.post('/api/imports?model=Item', data));
    expect(job).toMatchObject({ model: 'Item', status: 'SUCCESS', options: { keys: ['sku'] } });
  });
});

const MULTIPART = { 'Content-Type': 'multipart/form-data; boundary=b' };

test.for([
  ['no model', '', FILE, '400 model_required'],
  ['an unknown model', '?model=Itme', LARGE, '404 unknown_model'],
  ['an unknown option', '?model=Item&key=sku', FILE, '400 invalid_request'],
  ['an unknown time zone', '?model=Item&timeZone=Moon', FILE, '400 invalid_request'],
  ['a file named for no model', '', form(['file', LARGE, 'Itme.csv']), '404 unknown_model'],
  ['a form without a file', '', form(['model', 'Item']), '400 invalid_upload'],
  ['a file in another field', '', form(['data', FILE, 'Item.csv']), '400 invalid_upload'],
  ['two files', '', form(['file', FILE, 'Item.csv'], ['file', LARGE, 'Item.csv']), '400 invalid_upload'],
  ['a field after the file', '', form(['file', FILE, 'Item.csv'], ['keys', 'sku']), '400 invalid_upload'],
  [
    'a form that is cut short',
    '',
    `--b\r\nContent-Disposition: form-data; name="file"; filename="Item.csv"\r\n\r\n${FILE}`,
    '400 invalid_upload',
    MULTIPART,
  ],
  [
    'a NUL in the name of the file',
    '?model=Item',
    `--b\r\nContent-Disposition: form-data; name="file"; filename*=UTF-8''a%00.csv\r\n\r\n${FILE}\r\n--b--`,
    '400 invalid_request',
    MULTIPART,
  ],
  ['a NUL in an option', '?model=Item&keys=a%00', FILE, '422 invalid_value'],
  ['a form without a boundary', '', FILE, '400 invalid_upload', { 'Content-Type': 'multipart/form-data' }],
  ['a compressed body', '?model=Item', FILE, '400 invalid_upload', { 'Content-Encoding': 'gzip' }],
])('an upload with %s is refused and leaves no import', async ([, query, body, expected, headers]) => {
  const before = await importCount();
  expect(await refusal(admin, 'POST', `/api/imports${query}`, body, headers)).toBe(expected);
  expect(await importCount()).toBe(before);
});

describe('Idempotency-Key', () => {
  const send = (key, path, body, client = admin) =>
    client.request('POST', `/api/imports${path}`, body, { 'Idempotency-Key': key });

  test('the same request, at once or later, gives the one import', async () => {
    const upload = () => send('one', '?model=Region&ignoreBlanks=true', 'name\nOnce\n');
    const answers = await Promise.all([upload(), upload(), upload()]);
    const job = await admin.ended(answers[0].body);
    answers.push(await upload());
    expect(answers.map(({ status, body }) => [status, body.id])).toEqual(Array(4).fill([202, job.id]));
    expect((await admin.records('Region')).filter(({ name }) => name === 'Once')).toHaveLength(1);
  });

  test('another file, model or option under the key is refused, and another user has keys of their own', async () => {
    const { body: job } = await send('two', '?model=Region', 'name\nA\n');
    for (const [query, name] of [
      ['?model=Region', 'B'],
      ['?model=Item', 'A'],
      ['?model=Region&keys=name', 'A'],
    ])
      expect(await send('two', query, `name\n${name}\n`)).toMatchObject({
        status: 422,
        body: { code: 'idempotency_key_reused' },
      });
    const clerk = await admin.newUser('clerk', { Region: ['POST'] });
    expect((await send('two', '?model=Region', 'name\nA\n', clerk)).body.id).toBeGreaterThan(job.id);
  });

  test('a retry honours it too, and other edits make another request', async () => {
    const job = await admin.load('Item', 'sku,qty\nR,x\n');
    const retry = (qty) => send('three', `/${job.id}/retry`, { edits: [{ row: 1, values: { qty } }] });
    const { body } = await retry('1');
    expect((await retry('1')).body.id).toBe(body.id);
    expect((await retry('2')).body.code).toBe('idempotency_key_reused');
  });
});
