import { readFileSync, rmSync, symlinkSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import yauzl from 'yauzl';
import { Client } from '../support/client.ts';
import { millrace, ROOT, scratchFolder, startRole, writeFiles } from '../support/process.ts';
import { newTenant, server } from '../support/tenant.ts';
import { ended } from './zips.ts';

const cwd = scratchFolder({
  'outside.txt': 'private',
  'seeds/.env': 'private',
  'seeds/common/terms.txt': 'shared',
  'seeds/development/Organization.csv': 'tenant\na\nb\n',
  'seeds/development/a/Group.csv': 'name\na\n',
  'seeds/development/b/Group.csv': 'name\nb\n',
  'seeds/development/unlisted/Group.csv': 'name\nc\n',
  'seeds/production/Organization.csv': 'tenant\na\n',
  'seeds/production/a/Group.csv': 'name\na\n',
});
symlinkSync(join(cwd, 'outside.txt'), join(cwd, 'seeds/common/out.txt'));
symlinkSync(join(cwd, 'seeds/development/b/Group.csv'), join(cwd, 'seeds/common/b.txt'));
afterAll(() => rmSync(cwd, { recursive: true }));

async function namesIn(zip) {
  const entries = await Array.fromAsync((await yauzl.openPromise(join(cwd, zip))).eachEntry());
  return entries.map(({ fileName }) => fileName);
}

test('the same files give the same zip, without itself, hidden files or links that lead out', async () => {
  const pack = async (TZ) => {
    await millrace(['pack', '.'], { cwd: join(cwd, 'seeds'), env: { TZ } });
    return readFileSync(join(cwd, 'seeds/seeds.zip'));
  };
  const first = await pack('Asia/Tokyo');
  utimesSync(join(cwd, 'seeds/common/terms.txt'), 1e9, 1e9);
  expect(await pack('America/Lima')).toEqual(first);
  const names = await namesIn('seeds/seeds.zip');
  rmSync(join(cwd, 'seeds/seeds.zip'));
  expect(names.filter((name) => !name.endsWith('.csv'))).toEqual(['common/b.txt', 'common/terms.txt']);
  expect(names).toHaveLength(8);
});

test('--env and --tenant leave the others out, and must name something', async () => {
  await millrace(['pack', 'seeds', '--env', 'development', '--tenant', 'a', '--output', 'a.zip'], { cwd });
  expect(await namesIn('a.zip')).toEqual([
    'common/terms.txt',
    'development/Organization.csv',
    'development/a/Group.csv',
  ]);
  for (const args of [
    ['seeds', '--tenant', 'c'],
    ['seeds', '--env', 'staging'],
    ['absent'],
    ['seeds', '--output', 'absent/a.zip'],
  ])
    expect(await millrace(['pack', ...args], { cwd })).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/^millrace: .*\n$/),
    });
});

test('the demo, packed and uploaded to a new tenant, loads whole', async () => {
  const admin = await newTenant();
  await millrace(['pack', join(ROOT, 'seeds'), '--output', 'demo.zip'], { cwd });
  const seed = () => millrace(['seed', 'demo.zip', '--url', server.url, '--token', admin.token], { cwd });
  expect(await seed()).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/Contract\.csv +4 created.*Warning: .*"demo"/s),
  });
  const terms = readFileSync(join(ROOT, 'seeds/development/demo/terms/supply.txt'), 'utf8');
  expect((await admin.by('Contract', 'number'))['CT-2024-01'].terms).toBe(terms);
  const count = (await namesIn('demo.zip')).filter((name) => /^development\/demo\/[^/]+\.csv$/.test(name)).length;
  expect(await seed()).toMatchObject({ code: 0, stdout: expect.stringContaining(`${count} files unchanged`) });
});

test("a reload reads the server's folder again, for the caller's tenant alone", async () => {
  const admins = await Promise.all([newTenant(), newTenant(), newTenant()]);
  const [mine, theirs] = admins.map(({ tenant }) => tenant.name);
  const folder = join(cwd, 'served');
  writeFiles(folder, { 'staging/Organization.csv': `tenant\n${mine}\n${theirs}\n` });
  const api = await startRole('api', server.dataDir, { args: ['--seeds', folder, '--env', 'staging'] });
  onTestFinished(() => api.stop());
  for (const name of [mine, theirs]) writeFiles(folder, { [`staging/${name}/Group.csv`]: 'name(*)\nReloaded\n' });
  const [admin, , stranger] = admins.map(({ token }) => new Client(api.url, token));
  const reload = async () => ended(admin, await admin.post('/api/seed-packages/reload'));
  expect(await reload()).toMatchObject({ status: 'SUCCESS', source: 'folder', createdBy: 'admin' });
  expect(await admins[0].by('Group', 'name')).toMatchObject({ Reloaded: { createdBy: 'admin' } });
  expect(await admins[1].by('Group', 'name')).not.toHaveProperty('Reloaded');
  expect((await reload()).files).toEqual([{ fileName: 'Group.csv', unchanged: true, import: null }]);
  expect((await stranger.request('POST', '/api/seed-packages/reload')).status).toBe(409);
});
