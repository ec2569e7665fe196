import type { Field, Values } from '../models/model.ts';
import { hashPassword, matchesPassword } from './passwords.ts';

/** An empty secret keeps the stored one, and so does the same secret again. */
export async function hashSecrets(
  given: Values,
  before: Values | undefined,
  secrets: readonly Field[],
): Promise<Values> {
  const values = { ...given };
  for (const { name, forAdmins } of secrets) {
    const [secret, stored] = [values[name], before?.[name]];
    if (forAdmins) {
      values[name] = secret ?? undefined;
      continue;
    }
    const isNew = typeof secret === 'string' && !(stored && (await matchesPassword(secret, stored)));
    values[name] = isNew ? await hashPassword(secret) : undefined;
  }
  return values;
}
