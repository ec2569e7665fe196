import { tableIn } from '../db/session.ts';
import type { FieldInfo, ModelInfo } from '../models/definitions.ts';
import type { Change } from './change.ts';
import type { Tx } from './context.ts';

async function rewriteInfo<Info>(tx: Tx, table: string, column: string, id: unknown, rewrite: (info: Info) => Info) {
  const { rows } = await tx.client.query<{ id: number; extInfo: string }>(
    `select id, "extInfo" from ${tableIn(tx, table)} where "${column}" = $1 and "extInfo" is not null`,
    [id],
  );
  for (const row of rows) {
    const info: Info = JSON.parse(row.extInfo);
    const text = JSON.stringify(rewrite(info));
    if (text === JSON.stringify(info)) continue;
    const update = `update ${tableIn(tx, table)} set "extInfo" = $2, version = version + 1 where id = $1`;
    await tx.client.query(update, [row.id, text]);
  }
}

/** Settings name fields. Left behind by a rename, a key would lose its index and a model its organization scope. */
export async function followRenames(tx: Tx, changes: Change[]): Promise<void> {
  for (const { before, after } of changes) {
    if (!before || !after || before.name === after.name) continue;
    const renamed = (name: string) => (name === before.name ? String(after.name) : name);
    await rewriteInfo<ModelInfo>(tx, 'DomainClass', 'id', after.domainClass, (info) => ({
      ...info,
      labelField: info.labelField && renamed(info.labelField),
      organizationField: info.organizationField && renamed(info.organizationField),
      keys: info.keys?.map((key) => key.map(renamed)),
    }));
    await rewriteInfo<FieldInfo>(tx, 'DomainClassField', 'referenceDomain', after.domainClass, (info) => ({
      ...info,
      mappedBy: info.mappedBy && renamed(info.mappedBy),
    }));
  }
}
