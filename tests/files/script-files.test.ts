import { expect, test } from 'vitest';
import { loadActor } from '../../core/access/actors.ts';
import { storeAttachment } from '../../core/files/attachments.ts';
import { createAttachment, readAttachment } from '../../core/files/script-files.ts';
import { limitsFrom } from '../../core/limits.ts';
import { systemActor } from '../../core/records/actor.ts';
import { transact } from '../../core/records/tx.ts';
import { core, newTenant } from '../support/tenant.ts';
import { CONTRACTS, download, storedFiles, upload } from './contracts.ts';

const admin = await newTenant(CONTRACTS);

const storeWith = (settings) => ({ ...core, limits: limitsFrom(settings) });
const inScript = (work, settings = {}) => transact(storeWith(settings), systemActor(admin.tenant), work);

test('a script reads the file that it has just created, and people can download it afterwards', async () => {
  const [made, read] = await inScript(async (tx) => {
    const file = await createAttachment(tx, { name: 'note.txt', data: 'Grüße' });
    return [file, await readAttachment(tx, file.id)];
  });
  expect(made).toEqual({ id: read.id, label: 'note.txt' });
  const data = new TextEncoder().encode('Grüße');
  expect(read).toEqual({ id: made.id, name: 'note.txt', mimeType: 'text/plain', size: 7, data });
  expect(read.data.buffer.byteLength).toBe(7);
  expect((await download(admin, made)).body).toBe('Grüße');
});

test('a rollback leaves neither the record nor its bytes, and so does a refusal that the script gets over', async () => {
  const before = [await admin.count('StorageFieldValue'), await storedFiles(admin)];
  const failing = inScript(async (tx) => {
    await createAttachment(tx, { name: 'gone.bin', data: new Uint8Array(3) });
    throw new Error('later trouble');
  });
  await expect(failing).rejects.toThrow('later trouble');
  await inScript((tx) => expect(createAttachment(tx, { name: ' ', data: 'x' })).rejects.toThrow('Name is required.'));
  expect([await admin.count('StorageFieldValue'), await storedFiles(admin)]).toEqual(before);
});

test('a script handles files of up to an eighth of its memory', async () => {
  const small = { MILLRACE_SCRIPT_MEGABYTES: '8' };
  const create = (size) => inScript((tx) => createAttachment(tx, { name: 'a', data: new Uint8Array(size) }), small);
  const refusal = /up to 1,048,576 bytes.*MILLRACE_SCRIPT_MEGABYTES/;
  await create(2 ** 20);
  await expect(create(2 ** 20 + 1)).rejects.toThrow(refusal);
  const { id } = await upload(admin, 'large', Buffer.alloc(2 ** 20 + 1));
  await expect(inScript((tx) => readAttachment(tx, id), small)).rejects.toThrow(refusal);
});

test("a script with a viewer's rights reads only the viewer's files", async () => {
  const { user } = await admin.newUser('viewer', { Contract: ['GET'] });
  const file = await upload(admin, 'terms.txt');
  const read = () =>
    inScript(async (tx) => {
      tx.actor = await loadActor(tx, user.id);
      return readAttachment(tx, file.id);
    });
  await expect(read()).rejects.toThrow(`There is no file with id ${file.id}.`);
  await admin.create('Contract', { code: 'seen', scan: file });
  expect((await read()).name).toBe('terms.txt');
});

test('a stream is cut off at the limit, and its chunks are removed', async () => {
  const before = await storedFiles(admin);
  async function* endless() {
    for (;;) yield Buffer.alloc(300_000);
  }
  const store = storeWith({ MILLRACE_MAX_ATTACHMENT_BYTES: '1000000' });
  await expect(storeAttachment(store, systemActor(admin.tenant), { name: 'a', bytes: endless() })).rejects.toThrow(
    'larger than 1,000,000 bytes, the limit that MILLRACE_MAX_ATTACHMENT_BYTES sets',
  );
  expect(await storedFiles(admin)).toBe(before);
});
