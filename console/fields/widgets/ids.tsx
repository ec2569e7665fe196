import { Link } from 'react-router';
import { path } from '../../http/api.ts';
import { type Reference, useModels } from '../../http/models.ts';
import { counted } from '../../parts/text.tsx';
import type { Shown } from '../control.ts';
import { textSetting } from '../settings.ts';
import { textOf } from '../values.ts';
import { Items } from './items.tsx';

/** From a list, a JSON array or a text with commas. Nothing where it holds anything but ids. */
export function idsOf(value: unknown): string[] | undefined {
  const items = Array.isArray(value)
    ? value.map((item) => textOf((item as Reference | null)?.id ?? item))
    : textOf(value).split(/[\s,[\]"]+/);
  const ids = items.filter((item) => item !== '');
  return ids.every((id) => /^\d+$/.test(id)) ? ids : undefined;
}

/** The model whose records these are, where it is known and may be read. */
function useTarget({ field, owner }: Shown): string | undefined {
  const beside = owner?.record.objectType ?? owner?.record.model;
  const wanted = field.model ?? textSetting(field, 'model') ?? (beside as Reference | undefined)?.label ?? beside;
  return useModels().data?.items.find(({ name, rights }) => name === wanted && rights.read)?.name;
}

function Id({ model, id }: { model: string | undefined; id: string }) {
  return <span className="identifier">{model ? <Link to={path`/records/${model}/${id}`}>#{id}</Link> : `#${id}`}</span>;
}

export function ObjectIdsValue(shown: Shown) {
  const model = useTarget(shown);
  return (
    <Items items={idsOf(shown.value) ?? []} brief={shown.brief}>
      {(id) => <Id model={model} id={id} />}
    </Items>
  );
}

/** Ids that follow each other, by the first and the last of them. */
function runsOf(ids: string[]): { first: string; last: string }[] {
  const runs: { first: string; last: string }[] = [];
  for (const id of ids) {
    const run = runs.at(-1);
    if (run && BigInt(run.last) + 1n === BigInt(id)) run.last = id;
    else runs.push({ first: id, last: id });
  }
  return runs;
}

export function UpdatedIdsValue(shown: Shown) {
  const model = useTarget(shown);
  const ids = idsOf(shown.value) ?? [];
  if (shown.brief || ids.length === 0) return counted(ids.length, 'record');
  return (
    <span>
      {counted(ids.length, 'record')}:{' '}
      <Items items={runsOf(ids)}>
        {({ first, last }) => (
          <>
            <Id model={model} id={first} />
            {last !== first && (
              <>
                –<Id model={model} id={last} />
              </>
            )}
          </>
        )}
      </Items>
    </span>
  );
}
