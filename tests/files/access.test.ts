import { expect, test } from 'vitest';
import { outcomes } from '../support/client.ts';
import { newTenant } from '../support/tenant.ts';
import { addDynamicField, CONTRACTS, download, upload } from './contracts.ts';

const MISSING = { id: 987654 };
const admin = await newTenant({
  ...CONTRACTS,
  Payslip: {
    name: 'STRING',
    sheets: { type: 'FILE', multiple: true },
    owner: { type: 'DOMAIN_OBJECT', to: 'Organization' },
    $: { organizationField: 'owner' },
  },
  Note: { name: 'STRING', payslip: { type: 'DOMAIN_OBJECT', to: 'Payslip' } },
});
const branch = await admin.create('Organization', { name: 'Branch' });
const clerk = await admin.newUser(
  'clerk',
  { Contract: ['GET', 'POST', 'PUT'], Payslip: ['GET'] },
  { organization: branch },
);
const poster = await admin.newUser('poster', { Contract: ['POST', 'PUT'] });
const outsider = await admin.newUser('outsider', { Note: ['GET', 'POST'], StorageFieldValue: ['GET', 'POST'] });

await addDynamicField(admin, 'Contract', 'Photos', { name: 'photos', fieldType: 'FILE' }, { multiple: true });
const toPayslip = {
  name: 'slip',
  fieldType: 'OBJECT',
  referenceClazz: (await admin.by('DomainClass', 'shortName')).Payslip,
};
await addDynamicField(admin, 'Note', 'Slip no. 2', toPayslip);

const statuses = (file) =>
  Promise.all([admin, clerk, poster, outsider].map(async (who) => (await download(who, file)).status));

test('only those who may write a model with a FILE field can upload', async () => {
  expect((await outsider.request('POST', '/api/files?name=a', 'a')).status).toBe(403);
});

test("a file is its uploader's until it is attached, and then follows the record", async () => {
  const file = await upload(poster, 'offer.txt');
  expect(await statuses(file)).toEqual([200, 404, 200, 404]);
  const contract = await poster.create('Contract', { code: 'offer', scan: file });
  expect(await statuses(file)).toEqual([200, 200, 404, 404]);
  await poster.call('PATCH', `/api/records/Contract/${contract.id}`, { scan: file, pages: 2 });
  await clerk.call('PATCH', `/api/records/Contract/${contract.id}`, { scan: null });
  expect(await statuses(file)).toEqual([200, 404, 200, 404]);
});

test("a file of another organization's record is missing, for downloading and attaching alike", async () => {
  const [ours, theirs] = [await upload(admin, 'ours'), await upload(admin, 'theirs')];
  await admin.create('Payslip', { name: 'ours', sheets: [ours], owner: branch });
  await admin.create('Payslip', { name: 'theirs', sheets: [theirs], owner: admin.tenant.rootOrganization });
  const tries = async (file) => {
    const answers = [
      await download(clerk, file),
      await clerk.request('POST', '/api/records/Contract', { code: 'x', scan: file }),
      await clerk.request('POST', '/api/records/Contract', { code: 'x', annexes: [ours, file] }),
    ];
    expect(answers.map(({ status }) => status)).toEqual([404, 422, 422]);
    const [{ problems }] = await clerk.rows(await clerk.load('Contract', `code,scan.id\nx,${file.id}\n`));
    return JSON.stringify([...answers.map(({ body }) => body), problems]).replaceAll(
      new RegExp(`\\b${file.id}\\b`, 'g'),
      'ID',
    );
  };
  expect(await tries(theirs)).toBe(await tries(MISSING));
  expect((await clerk.create('Contract', { code: 'copy', scan: ours })).scan.label).toBe('ours');
});

test('a file in a dynamic field follows its record in the same way', async () => {
  const file = await upload(poster, 'photo.png');
  const values = { code: 'photo', df_photos: [file] };
  expect((await clerk.request('POST', '/api/records/Contract', values)).status).toBe(422);
  await poster.create('Contract', values);
  expect(await statuses(file)).toEqual([200, 200, 404, 404]);
  expect((await admin.request('DELETE', `/api/records/StorageFieldValue/${file.id}`)).status).toBe(409);
});

test('GET on StorageFieldValue shows what is known about every file, but not its bytes', async () => {
  const file = await upload(admin, 'listed.txt');
  expect((await outsider.get(`/api/records/StorageFieldValue/${file.id}`)).name).toBe('listed.txt');
  expect((await download(outsider, file)).status).toBe(404);
});

test('an import attaches by id, with the outcome that one save after another would have', async () => {
  const [first, second, foreign] = [await upload(poster, '1'), await upload(poster, '2'), await upload(clerk, '3')];
  const file = `code,scan.id,annexes.id[]\ni1,${first.id},"${first.id},${second.id}"\ni2,${first.id},\ni3,${foreign.id},\ni4,,\n`;
  const job = await poster.load('Contract', file);
  expect(outcomes(job)).toEqual({ created: 2, failed: 2 });
  expect((await poster.rows(job)).map(({ row }) => row)).toEqual([2, 3]);
  expect((await admin.by('Contract', 'code')).i1.annexes.map(({ label }) => label)).toEqual(['1', '2']);
  expect((await poster.load('Contract', 'code,scan.name\nx,3\n')).error).toContain('may not read StorageFieldValue');
});

test('a header says nothing about the fields of a model that the caller cannot read', async () => {
  const errors = new Set();
  for (const column of ['payslip', 'payslip.name', 'payslip.nme', 'payslip.owner', 'payslip.sheets']) {
    errors.add((await outsider.load('Note', `${column},unknown\na,b\n`)).error);
    if (column !== 'payslip') errors.add((await outsider.load('Note', 'name\na\n', { keys: column })).error);
  }
  errors.add((await outsider.load('Note', 'Slip no. 2.nme(#)\na\n')).error);
  expect([...errors]).toEqual(['You may not read Payslip records. Ask an administrator for GET on /Payslip.']);
});
