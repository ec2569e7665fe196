import { expect, test } from 'vitest';
import { withSession } from '../../core/db/session.ts';
import { discardBrokenUploads } from '../../core/files/stored-files.ts';
import { core, newTenant } from '../support/tenant.ts';

test('an upload that never ended is removed after a day, and no other file', async () => {
  const admin = await newTenant();
  await admin.sql(`
    insert into _files (md5, size, "createdAt")
    values (null, 1, now() - interval '2 days'), (null, 2, now()), ('whole', 3, now() - interval '2 days')`);
  await withSession(core.pool, admin.tenant, discardBrokenUploads);
  expect(await admin.sql('select size from _files order by 1')).toEqual([{ size: 2 }, { size: 3 }]);
});
