import { Refusal } from '../errors.ts';
import { modelNamed } from '../models/catalog.ts';
import { ATTACHMENT_MODEL } from '../models/model.ts';
import type { FileTransform, Tx } from '../records/context.ts';
import { everyHookOn } from './hook.ts';
import { render } from './render.ts';

/** Whatever their organization, and backwards on the way out, so that one user can read what another wrote. */
export async function transformFor(asking: Tx, direction: 'WRITE' | 'READ'): Promise<FileTransform | undefined> {
  const model = modelNamed(asking.catalog, ATTACHMENT_MODEL);
  const hooks = (await everyHookOn(asking, model)).filter(({ hookType }) => hookType === 'RENDER');
  if (hooks.length === 0) return undefined;
  const shared = { direction, page: 'DETAIL', fetchType: 'ALL_COLUMNS', ownerClass: null, fieldName: null };
  return async (tx, file, original) => {
    let data = original;
    for (const hook of direction === 'WRITE' ? hooks : hooks.toReversed()) {
      const [result] = await render(tx, hook, model, [file], { runs: [{ object: { ...file, data } }], shared });
      const { data: set } = { data: data as unknown, ...result?.changes, ...result?.returned };
      if (typeof set !== 'string' && !(set instanceof Uint8Array)) {
        throw new Refusal(
          'invalid',
          'hook_failed',
          `The hook "${hook.name}" must set object.data to a Uint8Array or to text.`,
        );
      }
      data = typeof set === 'string' ? new TextEncoder().encode(set) : set;
    }
    return data;
  };
}
