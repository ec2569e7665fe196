import { hash } from 'node:crypto';
import { once } from 'node:events';
import { request } from 'node:http';
import { json } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { newTenant } from '../support/tenant.ts';
import { CONTRACTS, download, storedFiles, upload } from './contracts.ts';

const admin = await newTenant(CONTRACTS);

test.each([0, 1_300_000])('a file of %i bytes comes back as it went in', async (size) => {
  const content = Buffer.from(Array.from({ length: size }, (_, index) => index % 251));
  const { status, headers, body } = await admin.request('POST', '/api/files?name=Scan.PDF', content);
  expect([status, headers.get('Location')]).toEqual([201, `/api/files/${body.id}`]);
  expect(body).toMatchObject({
    name: 'Scan.PDF',
    mimeType: 'application/pdf',
    size: String(size),
    md5: hash('md5', content),
  });
  const answer = await download(admin, body);
  expect(answer.bytes.equals(content)).toBe(true);
  expect(answer.headers.get('Content-Length')).toBe(String(size));
});

test('a multipart upload brings its name and type, and a record shows its files by name', async () => {
  const form = new FormData();
  form.append('file', new Blob(['x'], { type: 'image/avif' }), '合同.img');
  const file = await admin.post('/api/files', form);
  expect(file).toMatchObject({ name: '合同.img', mimeType: 'image/avif' });
  const shown = { id: file.id, label: '合同.img' };
  const contract = await admin.create('Contract', { code: 'shown', scan: file.id, annexes: [file] });
  expect(contract).toMatchObject({ scan: shown, annexes: [shown] });
});

test('a page or a picture with a script is a download that cannot run', async () => {
  const { headers } = await download(admin, await upload(admin, 'logo.svg', '<svg><script>1</script></svg>'));
  expect(Object.fromEntries(headers)).toMatchObject({
    'content-type': 'image/svg+xml',
    'content-disposition': expect.stringMatching(/^attachment; filename="?logo.svg"?$/),
    'content-security-policy': "default-src 'none'; sandbox",
    'x-content-type-options': 'nosniff',
  });
});

test.each([
  ['a"b;c.txt', 'a"b;c.txt'],
  ['a\r\nSet-Cookie: b', 'a__Set-Cookie: b'],
  ['../..\\up.txt', '.._.._up.txt'],
  ['合同 😀.pdf', '合同 😀.pdf'],
  ['Grüße 100%25.txt', 'Grüße 100%25.txt'],
  ['photo\u202egnp.exe', 'photo_gnp.exe'],
])('the name %j downloads as %j', async (name, saved) => {
  const header = (await download(admin, await upload(admin, name))).headers.get('Content-Disposition');
  expect(header).toMatch(/^attachment; [ -~]+$/);
  const encoded = /filename\*=UTF-8''([^;]+)/.exec(header)?.[1];
  const plain = /filename=(?:"(.*)"|(.*))/.exec(header);
  expect(encoded ? decodeURIComponent(encoded) : (plain[2] ?? plain[1].replace(/\\(.)/g, '$1'))).toBe(saved);
});

test('an upload without a fit name is refused and leaves no bytes', async () => {
  const before = await storedFiles(admin);
  const statuses = [];
  for (const query of ['', '?name=%20', '?name=a%00', `?name=${'a'.repeat(256)}`])
    statuses.push((await admin.request('POST', `/api/files${query}`, 'content')).status);
  expect(statuses).toEqual([400, 400, 400, 422]);
  expect(await storedFiles(admin)).toBe(before);
});

test('a file that is announced as too large is refused before it is sent', async () => {
  const headers = { Authorization: `Bearer ${admin.token}`, 'Content-Length': 100 * 2 ** 20 + 1 };
  const sending = request(`${admin.url}/api/files?name=large`, { method: 'POST', headers });
  sending.flushHeaders();
  const [response] = await once(sending, 'response');
  expect(await json(response)).toMatchObject({
    status: 413,
    detail: expect.stringContaining('MILLRACE_MAX_ATTACHMENT_BYTES'),
  });
  sending.destroy();
});

test('an attachment can be renamed, but its content and measures cannot be made up', async () => {
  const path = `/api/records/StorageFieldValue/${(await upload(admin, 'old.txt')).id}`;
  expect(await admin.call('PATCH', path, { name: 'new.txt' })).toMatchObject({ name: 'new.txt', size: '7' });
  const codes = async (...call) => (await admin.request(...call)).body.problems.map(({ code }) => code);
  expect(await codes('PATCH', path, { size: 1, md5: 'x' })).toEqual(['not_editable', 'not_editable']);
  expect(await codes('PATCH', path, { mimeType: 'text/html\nX: y' })).toEqual(['invalid_mime_type']);
  expect(await codes('POST', '/api/records/StorageFieldValue', { name: 'a', size: 1 })).toEqual(['content_required']);
  const [row] = await admin.rows(await admin.load('StorageFieldValue', 'name\na\n'));
  expect(row.problems).toMatchObject([{ code: 'content_required' }]);
});

test('a file can be deleted once it is attached to nothing, and its bytes go with it', async () => {
  const before = await storedFiles(admin);
  const file = await upload(admin, 'brief.txt');
  const contract = await admin.create('Contract', { code: 'brief', annexes: [file] });
  const remove = async () => (await admin.request('DELETE', `/api/records/StorageFieldValue/${file.id}`)).status;
  expect(await remove()).toBe(409);
  await admin.call('DELETE', `/api/records/Contract/${contract.id}`);
  expect(await remove()).toBe(204);
  expect([(await download(admin, file)).status, await storedFiles(admin)]).toEqual([404, before]);
});
