import { lazy, Suspense } from 'react';
import type { Reference } from '../../http/models.ts';
import type { Control, Shown } from '../control.ts';
import { ancestorsOf, useTree } from '../record-tree.ts';
import { ReferenceInput } from '../reference-input.tsx';
import { referencesIn } from '../values.ts';
import { Items } from './items.tsx';
import { LinksValue, RecordLink } from './references.tsx';

const TreePicker = lazy(() => import('../tree-picker.tsx'));

function Paths({ field, value, owner }: Shown) {
  const { nodes, isFlat } = useTree({ field, owner });
  const above = ({ id }: Reference) => (isFlat ? [] : ancestorsOf(nodes, id)).map(({ label }) => `${label} / `);
  return (
    <Items items={referencesIn(value)} layout="column">
      {(reference) => (
        <>
          <span className="quiet">{above(reference).join('')}</span>
          <RecordLink field={field} reference={reference} />
        </>
      )}
    </Items>
  );
}

export function TreeValue(shown: Shown) {
  return shown.brief ? <LinksValue {...shown} /> : <Paths {...shown} />;
}

export function TreeInput(control: Control) {
  // What a field hook offers is a list, and no tree.
  if (control.field.search || control.field.options) return <ReferenceInput {...control} />;
  return (
    <Suspense fallback={<div role="status" aria-label="Loading the tree" />}>
      <TreePicker {...control} />
    </Suspense>
  );
}
