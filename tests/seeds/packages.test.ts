import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { loadActor } from '../../core/access/actors.ts';
import { withSession } from '../../core/db/session.ts';
import { Refusal } from '../../core/errors.ts';
import { submitSeedZip } from '../../core/seeds/submit-zip.ts';
import { listZipFiles } from '../../core/seeds/zip-files.ts';
import { Client } from '../support/client.ts';
import { core, newTenant, server } from '../support/tenant.ts';
import { ended, patched, upload, zipOf } from './zips.ts';

const models = { Note: { name: 'STRING', text: 'STRING' } };
const [admin, other] = await Promise.all([newTenant(models), newTenant(models)]);
const { name } = admin.tenant;
const home = `development/${name}`;

const note = (key, path = '') => `name(*),text(F)\n${key},${path}\n`;
const stored = () =>
  admin.sql('select (select count(*) from _files) as files, (select count(*) from _packages) as packages');

/** The status and message of an upload, which must leave nothing stored. */
async function refusalOf(body, query = '') {
  const before = await stored();
  const { status, body: problem } = await admin.request('POST', `/api/seed-packages${query}`, await body);
  expect(await stored()).toEqual(before);
  return `${status} ${problem.detail}`;
}

test("a package loads the caller's folder alone, in the caller's name, and passes over unchanged files", async () => {
  const files = {
    'development/Organization.csv': `tenant\n${name}\n${other.tenant.name}\nlisted\n`,
    [`${home}/Note.csv`]: `${note('own', 'common\\a.txt')}theirs,development/${other.tenant.name}/a.txt\nlisted,development/listed/a.txt\n`,
    [`${home}/Group.csv`]: 'name(*)\nPackers\n',
    [`development/${other.tenant.name}/Note.csv`]: note('foreign'),
    [`development/${other.tenant.name}/a.txt`]: 'private',
    'development/listed/a.txt': 'private',
    'common/a.txt': 'shared',
  };
  const answer = await admin.request('POST', '/api/seed-packages', await zipOf(files));
  expect([answer.status, answer.headers.get('Location')]).toEqual([202, `/api/seed-packages/${answer.body.id}`]);
  expect(answer.body.files.map(({ fileName }) => fileName)).toEqual(['Group.csv', 'Note.csv']);
  const first = await ended(admin, answer.body);
  expect(first).toMatchObject({
    status: 'PARTIAL_SUCCESS',
    source: 'upload',
    createdBy: 'admin',
    warnings: [],
    error: null,
  });
  expect(first.files[1].import).toMatchObject({ createdBy: 'admin', counts: { created: 1, failed: 2 } });
  expect(await admin.records('Note')).toMatchObject([{ name: 'own', text: 'shared', createdBy: 'admin' }]);
  expect(await other.count('Note')).toBe(0);

  const second = await upload(admin, { ...files, [`${home}/Note.csv`]: note('own') });
  expect(second).toMatchObject({ status: 'SUCCESS', files: [{ unchanged: true, import: null }, { unchanged: false }] });
  expect(await admin.get('/api/seed-packages')).toEqual({ items: [second, first], total: 2 });
  expect((await other.request('GET', `/api/seed-packages/${first.id}?wait=5`)).status).toBe(404);
  expect(await other.get('/api/seed-packages')).toEqual({ items: [], total: 0 });
});

test.each([
  ['a wrapping folder', 'seeds/development/ME/', 'seeds/', []],
  ['backslashes', 'development\\ME\\', '', []],
  ['a leading dot', './development/ME/', './', []],
  ['a flat zip', '', '', []],
  ['a folder of files', 'export/', 'export/', [expect.stringContaining('"export"')]],
  ['another name', 'development/acme/', '', [expect.stringContaining('"acme"')]],
])('a package loads with %s', async (key, folder, root, warnings) => {
  const seeds = await upload(admin, {
    [`${folder.replace('ME', name)}Note.csv`]: note(key, 'texts/é.txt'),
    [`${folder.replace('ME', name)}._Note.csv`]: 'junk',
    [`${root}texts/e\u0301.txt`]: key,
    [`${root}texts/empty.txt`]: '',
    '__MACOSX/Note.csv': 'junk',
    '.DS_Store': 'junk',
  });
  expect(seeds).toMatchObject({ status: 'SUCCESS', warnings, files: [{ fileName: 'Note.csv' }] });
  expect((await admin.by('Note', 'name'))[key].text).toBe(key);
});

test('a form chooses the environment', async () => {
  const form = new FormData();
  form.set('env', 'production');
  const zip = await zipOf({ [`${home}/Note.csv`]: note('dev'), [`production/${name}/Note.csv`]: note('prod') });
  form.set('file', new Blob([zip]), 'seeds.zip');
  expect(await ended(admin, await admin.post('/api/seed-packages', form))).toMatchObject({
    folder: `production/${name}`,
  });
  expect(Object.keys(await admin.by('Note', 'name')).filter((key) => /^(dev|prod)$/.test(key))).toEqual(['prod']);
});

test('any other layout is refused with the one that was expected', async () => {
  const list = `tenant\n${name}\nacme\n`;
  for (const files of [
    {},
    { 'readme.txt': 'text' },
    { 'development/a/Note.csv': '', 'development/b/Note.csv': '' },
    { 'development/Organization.csv': list, 'development/acme/Note.csv': '' },
    { 'development/Organization.csv': list },
    { 'production/Organization.csv': list, [`production/${name}/Note.csv`]: '' },
    { 'Organization.csv': list, [`${name}/Note.csv`]: '' },
    { [`a/b/${home}/Note.csv`]: '' },
  ])
    expect(await refusalOf(zipOf(files))).toMatch(new RegExp(`^422 .*Expected ${home}/<Model>.csv`));
  expect(await refusalOf(zipOf({ 'Note.csv': '' }), '?env=../x')).toMatch(/^400 .*env/);
});

test('a path that leaves the package, a link and a duplicate are refused', async () => {
  const beside = (more) => refusalOf(zipOf({ 'Note.csv': note('refused'), ...more }));
  for (const path of ['../a.txt', '..\\a.txt', '/a.txt', 'C:\\a.txt', `${home}/../other/a.txt`])
    expect(await beside({ [path]: 'a' })).toMatch(/^422 .*leads outside/);
  expect(await beside({ 'a.txt': ['Note.csv', { mode: 0o120777 }] })).toMatch(/^422 .*"a.txt" is a link/);
  expect(await beside({ './Note.csv': 'a' })).toMatch(/^422 .*"Note.csv" twice/);
  expect(await beside({ 'a\0.txt': 'a' })).toMatch(/^422 .*NUL/);
});

test('a file that is no zip, or is damaged or encrypted, is called what it is', async () => {
  const zip = await zipOf({ 'Note.csv': note('refused'), 'a.txt': 'a'.repeat(100_000) });
  expect(await refusalOf('')).toMatch(/^422 .*empty/);
  expect(await refusalOf('name\na\n')).toMatch(/^422 .*not a zip/);
  expect(await refusalOf(zip.subarray(0, -30))).toMatch(/^422 .*damaged/);
  const [flags, method, checksum, size] = [8, 10, 16, 24];
  expect(await refusalOf(patched(zip, flags, 1, 2))).toMatch(/^422 .*encrypted/);
  expect(await refusalOf(patched(zip, method, 12, 2))).toMatch(/^422 .*Deflate/);
  expect(await refusalOf(patched(zip, checksum, 1, 4))).toMatch(/^422 .*damaged/);
  expect(await refusalOf(patched(zip, size, 10, 4))).toMatch(/^422 .*damaged/);
});

test('a zip with any byte changed is read whole or refused', async () => {
  const zip = await zipOf({ 'a.txt': 'text '.repeat(50), 'b.txt': ['text '.repeat(50), { compress: false }] });
  const change = fc.asyncProperty(fc.nat(zip.length - 1), fc.nat(255), async (at, byte) => {
    const bytes = Buffer.from(zip).fill(byte, at, at + 1);
    const source = { size: bytes.length, range: (start, end) => ReadableStream.from([bytes.subarray(start, end)]) };
    try {
      for (const { open } of (await listZipFiles(source, core.limits)).values())
        expect(Buffer.concat(await Array.fromAsync(open())).toString()).toBe('text '.repeat(50));
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
    }
  });
  await fc.assert(change, { seed: 1, numRuns: 300 });
});

test('past a limit, the refusal names it', async () => {
  const many = Object.fromEntries(Array.from({ length: 10_001 }, (_, n) => [`${n}.txt`, ['', { compress: false }]]));
  expect(await refusalOf(zipOf(many))).toMatch(/^413 .*10,000 entries.*MILLRACE_MAX_PACKAGE_ENTRIES/);
  const actor = await withSession(core.pool, admin.tenant, (session) => loadActor(session, null));
  const zip = await zipOf({ 'Note.csv': note('refused'), 'a.txt': 'a'.repeat(6000), 'b.txt': 'b'.repeat(6000) });
  const within = (limits) =>
    submitSeedZip({ ...core, limits: { ...core.limits, ...limits } }, actor, {
      bytes: [zip],
      environment: 'development',
    });
  const before = await stored();
  await expect(within({ packageEntries: 2 })).rejects.toThrow(/ 2 entries.*MILLRACE_MAX_PACKAGE_ENTRIES/);
  await expect(within({ fileBytes: 100 })).rejects.toThrow(/100 bytes.*MILLRACE_MAX_FILE_BYTES/);
  await expect(within({ fileBytes: 5000 })).rejects.toThrow(/"a.txt".*MILLRACE_MAX_FILE_BYTES/);
  await expect(within({ unpackedBytes: 10_000 })).rejects.toThrow(/10,000 bytes.*MILLRACE_MAX_UNPACKED_BYTES/);
  expect(await stored()).toEqual(before);
});

test('neither the zip nor its passwords stay stored', async () => {
  const password = 'a-packed-password';
  await upload(admin, { 'User.csv': [`username(*),password\npacked,${password}\n`, { compress: false }] });
  await Client.logIn(server.url, { tenant: name, username: 'packed', password });
  expect(await admin.sql(`select file from _file_chunks where position('${password}' in data) > 0`)).toEqual([]);
});

test('a CSV file named after no model is purged with any passwords in it', async () => {
  const password = 'a-misnamed-password';
  const users = `username(*),password\nmisnamed,${password}\n`;
  const seeds = await upload(admin, {
    'Users.csv': users,
    'Logins.CSV': users,
    'Note.csv': note('kept'),
    'a.txt': 'a',
  });
  expect(seeds.status).toBe('PARTIAL_SUCCESS');
  expect(await admin.sql(`select file from _file_chunks where position('${password}' in data) > 0`)).toEqual([]);
  const kept = await admin.sql(`select path from _package_files where package = ${seeds.id}`);
  expect(kept.map(({ path }) => path).sort()).toEqual(['Note.csv', 'a.txt']);
});

test('only administrators load or see packages', async () => {
  const clerk = await admin.newUser('clerk', { Note: ['GET', 'POST', 'PUT'] });
  for (const [method, path, body] of [
    ['POST', '', 'no zip'],
    ['POST', '/reload'],
    ['GET', ''],
    ['GET', '/1'],
  ])
    expect((await clerk.request(method, `/api/seed-packages${path}`, body)).status).toBe(403);
});

test('a reload says so where the server has no seed folder', async () => {
  expect(await admin.request('POST', '/api/seed-packages/reload')).toMatchObject({
    status: 409,
    body: { code: 'no_seed_folder', detail: expect.stringContaining('--seeds') },
  });
});

test('a file whose import was undone loads again', async () => {
  const files = { 'Note_undone.csv': note('undone') };
  await admin.undo((await upload(admin, files)).files[0].import);
  expect((await upload(admin, files)).files[0].import.counts.created).toBe(1);
  expect((await upload(admin, files)).files[0].unchanged).toBe(true);
});

test('a workbook beside the CSV files gets a warning', async () => {
  const seeds = await upload(admin, { 'Note.csv': note('beside'), 'Note_2.xlsx': 'x', 'scans/a.xlsx': 'x' });
  expect(seeds.warnings).toEqual([expect.stringContaining('"Note_2.xlsx" was not imported')]);
});
