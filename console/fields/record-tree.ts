// The records of a model that refers to itself.
import type { Field, Model, Owner } from '../http/models.ts';
import { labelOf, pickingFor, useTargets } from './finder.ts';
import { textSetting } from './settings.ts';
import { referencesIn } from './values.ts';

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
export function ancestorsOf(nodes: Map<number, Node>, id: number): Node[] {
  const chain = new Set<Node>();
  for (let node = nodes.get(id); node; node = nodes.get(node.parent ?? 0)) {
    if (chain.has(node)) return [];
    chain.add(node);
  }
  return [...chain].slice(1).reverse();
}

/** `isFlat` where the records make no tree that can be loaded whole. */
export function useTree({ field, owner }: { field: Field; owner?: Owner }, conditions: object = {}) {
  const { model, found, isClosed } = useTargets(field, (target) => {
    const search = { conditions, limit: MOST_NODES, sort: target.labelField };
    return (
      parentField(field, target) !== undefined && {
        ...search,
        ...pickingFor(field, owner),
        fetchType: 'EXCLUDE_ARRAY_COLUMNS',
      }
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
