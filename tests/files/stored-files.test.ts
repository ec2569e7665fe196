import { createHash, randomBytes } from 'node:crypto';
import { expect, test } from 'vitest';
import { withSession } from '../../core/db/session.ts';
import { readFile, storeFile, storeFileWith } from '../../core/files/stored-files.ts';
import { storedSource } from '../../core/imports/read/stored-source.ts';
import { core, newTenant } from '../support/tenant.ts';

const admin = await newTenant();
const lend = (work) => withSession(core.pool, admin.tenant, work);
const md5 = (bytes) => createHash('md5').update(bytes).digest('hex');
const md5Of = async (chunks) => md5(Buffer.concat(await Array.fromAsync(chunks)));

const CHUNK = 600_000;
const pieces = [CHUNK, CHUNK, CHUNK, CHUNK, 1].map((size) => randomBytes(size));
const content = Buffer.concat(pieces);

test('a file of several chunks comes back byte for byte, whole and in any range', async () => {
  const file = await storeFile(core, admin.tenant, pieces);
  expect(file).toMatchObject({ md5: md5(content), size: content.length });
  expect(await md5Of(readFile(core.pool, admin.tenant, file.id))).toBe(file.md5);

  const source = await storedSource(lend, file.id);
  const places = [0, CHUNK - 1, CHUNK, 3 * CHUNK, content.length, content.length + 1];
  for (const start of places) {
    for (const end of places.filter((place) => place > start)) {
      expect(await md5Of(source.range(start, end))).toBe(md5(content.subarray(start, end)));
    }
  }
});

test('a chunk that is gone fails the reader that comes to it, and not one that stops before', async () => {
  const { id } = await storeFile(core, admin.tenant, pieces);
  const source = await storedSource(lend, id);
  await admin.sql(`delete from _file_chunks where file = ${id} and position = 2`);
  let chunks = 0;
  for await (const _chunk of source.open()) if (++chunks === 2) break;
  await expect(md5Of(source.open())).rejects.toThrow(`Chunk 2 of stored file ${id} is gone`);
});

test.each([1, 4])('a file whose chunk %i cannot be written is refused, and nothing is left of it', async (position) => {
  const other = await newTenant();
  await other.sql(`alter table _file_chunks add constraint refused check (position <> ${position})`);
  const storing = storeFileWith(
    (work) => withSession(core.pool, other.tenant, work),
    pieces,
    () => {},
  );
  await expect(storing).rejects.toThrow('refused');
  expect(await other.sql('select id from _files')).toEqual([]);
});
