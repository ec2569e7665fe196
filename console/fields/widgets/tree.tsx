// A reference to a model whose records have parents.

import { TreeSelect } from 'antd';
import { useState } from 'react';
import type { Field, Model, Reference } from '../../http/models.ts';
import { attributesOf, type Control, type Shown } from '../control.ts';
import { labelOf, useChosen, useTargets } from '../finder.ts';
import { ReferenceInput } from '../reference-input.tsx';
import { isSet, objectSetting, textSetting } from '../settings.ts';
import { referencesIn } from '../values.ts';
import { Items } from './items.tsx';
import { LinksValue, RecordLink } from './references.tsx';

const MOST_NODES = 1000;

function parentField(field: Field, { name: model, fields }: Model): string | undefined {
  const names = fields.filter((each) => each.model === model && !each.multiple).map(({ name }) => name);
  return [textSetting(field, 'parentField'), 'parent', ...names].find((name) => name && names.includes(name));
}

interface Node {
  id: number;
  label: string;
  parent?: number;
}

/** The nodes above one, from the top. Parents that run in a circle give none. */
function ancestorsOf(nodes: Map<number, Node>, id: number): Node[] {
  const chain = new Set<Node>();
  for (let node = nodes.get(id); node; node = nodes.get(node.parent ?? 0)) {
    if (chain.has(node)) return [];
    chain.add(node);
  }
  return [...chain].slice(1).reverse();
}

/** `isFlat` where the records make no tree that can be loaded whole. */
function useTree(field: Field, conditions: object = {}) {
  const { model, found, isClosed } = useTargets(field, (target) => {
    const search = { conditions, limit: MOST_NODES, sort: target.labelField };
    return (
      parentField(field, target) !== undefined && { ...search, page: 'FINDER', fetchType: 'EXCLUDE_ARRAY_COLUMNS' }
    );
  });
  const parent = model && parentField(field, model);
  const nodes = new Map<number, Node>();
  for (const record of found.data?.items ?? []) {
    const [above] = referencesIn(record[parent ?? '']);
    nodes.set(record.id, { id: record.id, label: labelOf(model as Model, record), parent: above?.id });
  }
  const isFlat = isClosed || (model !== undefined && !parent) || (found.data?.total ?? 0) > MOST_NODES;
  return { nodes, found, isFlat };
}

function Paths({ field, value }: Shown) {
  const { nodes, isFlat } = useTree(field);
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

function TreePicker(control: Control) {
  const { field, value, onChange } = control;
  const [text, setText] = useState('');
  const whole = useTree(field);
  const { nodes, found } = useTree(field, text ? undefined : objectSetting(field, 'defaultOptionsCondition'));
  const chosen = useChosen(field, value);
  if (whole.isFlat) return <ReferenceInput {...control} />;
  return (
    <TreeSelect
      {...attributesOf(control)}
      labelInValue
      allowClear
      treeDataSimpleMode
      virtual={false}
      multiple={field.multiple}
      treeDefaultExpandAll={nodes.size <= 50}
      showSearch={!isSet(field, 'disableObjectSearch') && { treeNodeFilterProp: 'title', onSearch: setText }}
      onOpenChange={(isOpen) => isOpen || setText('')}
      loading={found.isFetching}
      notFoundContent={found.error?.message ?? (found.data ? 'No match' : 'Searching…')}
      treeData={[...nodes.values()].map(({ id, label }) => ({
        id,
        value: id,
        title: label,
        pId: ancestorsOf(nodes, id).at(-1)?.id,
      }))}
      value={field.multiple ? chosen : chosen[0]}
      onChange={(picked) => {
        const references = [picked ?? []].flat().map(({ value: id, label }) => ({ id, label }));
        setText('');
        onChange?.(field.multiple ? references : (references[0] ?? null));
      }}
    />
  );
}

/** What a field hook offers is a list, and no tree. */
export function TreeInput(control: Control) {
  return control.field.search || control.field.options ? <ReferenceInput {...control} /> : <TreePicker {...control} />;
}
