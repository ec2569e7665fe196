import { rmSync, symlinkSync } from 'node:fs';
import { basename, join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { Client, modelFiles, outcomes } from '../support/client.ts';
import { millrace, scratchFolder, writeFiles } from '../support/process.ts';
import { newTenant, server } from '../support/tenant.ts';

const folders = [];
afterAll(() => {
  for (const folder of folders) rmSync(folder, { recursive: true });
});

/** A tenant and a seed folder that lists it. `write` puts files into the tenant's own folder. */
async function seedsFor(models, files) {
  const admin = await newTenant();
  const home = `development/${admin.tenant.name}`;
  const folder = scratchFolder({ 'development/Organization.csv': `tenant\n${admin.tenant.name}\n` });
  folders.push(folder);
  const write = (more) => writeFiles(join(folder, home), more);
  write({ ...modelFiles(models), ...files });
  let latest = 0;
  /** Runs `millrace seed`, and adds the imports that it made, oldest first. */
  const seed = async () => {
    const result = await millrace(['seed', folder, '--data-dir', server.dataDir]);
    const jobs = (await admin.get('/api/imports')).items.filter(({ id }) => id > latest).reverse();
    latest = jobs.at(-1)?.id ?? latest;
    return { ...result, jobs, files: jobs.map(({ fileName }) => fileName) };
  };
  return { admin, folder, home, write, seed };
}

const reference = (to, more) => ({ type: 'DOMAIN_OBJECT', to, ...more });

test('files load after what they refer to and after loadAfter, and an unknown model stops no other', async () => {
  const { admin, seed } = await seedsFor(
    {
      Audit: { name: 'STRING', $: { loadAfter: ['com.example.Bill'] } },
      Bill: { name: 'STRING', client: reference('Client') },
      Client: { name: 'STRING', organization: reference('Organization') },
    },
    {
      'Aardvark.csv': 'name\na\n',
      'Audit.csv': 'name(*)\na\n',
      'Bill.csv': 'name(*),client.name\nb,ten\n',
      'Client_10.csv': 'name(*),organization.name\nten,Branch\n',
      'Client_2.csv': 'name(*),organization.name\ntwo,$ROOT_ORG$\n',
      'Organization.csv': 'name(*),parent.name\nBranch,$ROOT_ORG$\n',
      'notes/Bill.csv': 'name(*)\nnot a seed\n',
    },
  );
  const { code, stdout, jobs, files } = await seed();
  expect(files.join(' ').replaceAll('.csv', '')).toBe(
    'DomainClass DomainClassField Organization Aardvark Client_2 Client_10 Bill Audit',
  );
  expect(jobs.filter(({ status }) => status !== 'SUCCESS')).toMatchObject([{ model: 'Aardvark', status: 'FAILED' }]);
  expect([code, stdout]).toEqual([2, expect.stringMatching(/Aardvark\.csv .*"Aardvark"/)]);
  const root = { id: admin.tenant.rootOrganization };
  expect(await admin.by('Client', 'name')).toMatchObject({ two: { organization: root } });
  expect(await admin.by('Organization', 'name')).toMatchObject({ Branch: { parent: root } });
});

test('(F) cells take either slash, and reach nothing outside the seeds or in the folder of another tenant', async () => {
  const { admin, folder, home, write, seed } = await seedsFor({ Note: { name: 'STRING', text: 'STRING' } });
  const other = (await newTenant()).tenant.name;
  const outside = scratchFolder({ 'private.txt': 'private' });
  folders.push(outside);
  writeFiles(folder, {
    'common/terms.txt': 'shared, "as is"\n',
    [`${home}/texts/own.txt`]: 'own',
    [`development/${other}/private.txt`]: 'private',
    'production/Organization.csv': 'tenant\nlisted\n',
    'production/listed/private.txt': 'private',
  });
  symlinkSync(outside, join(folder, 'common/out'));
  symlinkSync(join(folder, `development/${other}/private.txt`), join(folder, 'common/link.txt'));
  const allowed = ['common/terms.txt', 'common\\terms.txt', `./${home}/texts/own.txt`];
  const barred = [
    `../${basename(outside)}/private.txt`,
    `..\\${basename(outside)}\\private.txt`,
    join(outside, 'private.txt'),
    `development/${other}/private.txt`,
    `${home}/../${other}/private.txt`,
    'production/listed/private.txt',
    'common/out/private.txt',
    'common/link.txt',
  ];
  write({ 'Note.csv': `name(*),text(F)\n${[...allowed, ...barred].map((path, n) => `${n},${path}\n`).join('')}` });
  const { jobs } = await seed();
  expect((await admin.records('Note')).map(({ text }) => text)).toEqual([
    'shared, "as is"\n',
    'shared, "as is"\n',
    'own',
  ]);
  expect(await admin.rows(jobs.at(-1))).toMatchObject(barred.map(() => ({ problems: [{ code: 'file_not_found' }] })));

  expect((await admin.load('Note', 'name(*),text(F)\nupload,common/terms.txt\n')).status).toBe('FAILED');
});

test('a file loads again only when it, or a file that it pulls in, differs from the last load', async () => {
  const { admin, home, write, seed } = await seedsFor(
    { Note: { name: 'STRING', text: 'STRING' }, Tag: { name: 'STRING' } },
    { 'Tag.csv': 'name(*)\nred\n', 'note.txt': 'first' },
  );
  write({ 'Note.csv': `name(*),text(F)\na,${home}/note.txt\n` });
  await seed();
  expect(await seed()).toMatchObject({ code: 0, files: [], stdout: expect.stringContaining('4 files unchanged') });
  write({ 'note.txt': 'second', 'Tag.csv': 'name(*)\nred\nblue\n' });
  expect((await seed()).files).toEqual(['Note.csv', 'Tag.csv']);
  expect(await admin.records('Note')).toMatchObject([{ text: 'second' }]);
  write({ 'note.txt': 'first' });
  expect((await seed()).files).toEqual(['Note.csv']);
  expect(await admin.records('Note')).toMatchObject([{ text: 'first' }]);
});

test('an unchanged file that loaded in part has only its open rows tried again', async () => {
  const { admin, home, write, seed } = await seedsFor(
    { Note: { name: 'STRING', group: reference('Group'), text: 'STRING' } },
    { 'User.csv': 'username(*),password,groups.name[:]\nlate,a-seeded-password,[Late]\n', 'note.txt': 'pulled' },
  );
  // With no key, a row that ran twice would show as a second record.
  write({ 'Note.csv': `name,group.name,text(F)\na,,\nb,Late,${home}/note.txt\nc,Later,\n` });
  expect((await seed()).code).toBe(2);
  await admin.create('Group', { name: 'Late' });
  const second = await seed();
  expect([second.code, ...second.jobs.map(outcomes)]).toEqual([2, { created: 1 }, { created: 1, failed: 1 }]);
  await Client.logIn(server.url, { tenant: admin.tenant.name, username: 'late', password: 'a-seeded-password' });
  await admin.create('Group', { name: 'Later' });
  const third = await seed();
  expect([third.code, ...third.jobs.map(outcomes)]).toEqual([0, { created: 1 }]);
  expect(await seed()).toMatchObject({ code: 0, files: [] });
  expect(await admin.records('Note')).toMatchObject([{ name: 'a' }, { name: 'b', text: 'pulled' }, { name: 'c' }]);
});
