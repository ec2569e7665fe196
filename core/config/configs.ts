import { type Session, tableIn } from '../db/session.ts';
import { type BuiltInModel, flag, referenceTo, UNIQUE_NAME } from '../models/built-in.ts';

export const CONFIG_MODEL: BuiltInModel = {
  name: 'DynamicConfig',
  labelField: 'name',
  fields: {
    name: 'STRING',
    key: UNIQUE_NAME,
    value: 'STRING',
    parent: referenceTo('DynamicConfig'),
    description: 'STRING',
    attachment: 'FILE',
    modifyRemark: 'STRING',
    displaySequence: 'INTEGER',
    allowPublicAccess: flag(false),
    icon: 'STRING',
    isSystem: flag(false),
  },
};

export interface Config {
  name: string;
  key: string;
  value: string | null;
  attachment: number | null;
  allowPublicAccess: boolean | null;
}

export async function findConfig(session: Session, key: string): Promise<Config | undefined> {
  const query = `select * from ${tableIn(session, CONFIG_MODEL.name)} where key = $1`;
  return (await session.client.query<Config>(query, [key])).rows[0];
}
