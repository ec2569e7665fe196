import { UnorderedListOutlined } from '@ant-design/icons';
import { Tag } from 'antd';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { path } from '../../http/api.ts';
import type { Field, Model, Reference } from '../../http/models.ts';
import { counted } from '../../parts/text.tsx';
import type { Control, Shown } from '../control.ts';
import { useTargets } from '../finder.ts';
import { useNested } from '../nested.ts';
import { textSetting } from '../settings.ts';
import { SidePanel } from '../side-panel.tsx';
import { referencesIn } from '../values.ts';
import { Items } from './items.tsx';

/** A reference has no label where its record may not be read. */
export function RecordLink({ field, reference: { id, label } }: { field: Field; reference: Reference }) {
  return label ? <Link to={path`/records/${field.model ?? ''}/${id}`}>{label}</Link> : `#${id}`;
}

export function LinksValue({ field, value, brief }: Shown) {
  const references = referencesIn(value);
  if (references.length === 1) return <RecordLink field={field} reference={references[0] as Reference} />;
  return (
    <Items items={references} brief={brief}>
      {(reference) => <RecordLink field={field} reference={reference} />}
    </Items>
  );
}

export function LinkTagsValue({ field, value, brief }: Shown) {
  return (
    <Items items={referencesIn(value)} brief={brief} layout="row">
      {(reference) => (
        <Tag className="value-tag tone-busy">
          <RecordLink field={field} reference={reference} />
        </Tag>
      )}
    </Items>
  );
}

/** The number of a list's records, which opens them in a panel. */
function Counted({ field, value, children }: Shown & { children: ReactNode }) {
  const text = Array.isArray(value) ? counted(value.length, 'record') : 'Show';
  return (
    <SidePanel title={field.label} width={880} button={{ icon: <UnorderedListOutlined aria-hidden />, children: text }}>
      {children}
    </SidePanel>
  );
}

export function ArrayValue({ field, value, owner, withDetails }: Shown & { withDetails?: boolean }) {
  const { RelatedRecords } = useNested();
  return (
    <Counted field={field} value={value}>
      <RelatedRecords field={field} value={value} owner={owner} withDetails={withDetails} />
    </Counted>
  );
}

/** A cell has no room for records, so there they are behind their count. */
export function InlineArrayValue({ brief, ...shown }: Shown & { withDetails?: boolean }) {
  const { RelatedRecords } = useNested();
  return brief ? <ArrayValue {...shown} /> : <RelatedRecords {...shown} />;
}

export const DetailedArrayValue = (shown: Shown) => <InlineArrayValue {...shown} withDetails />;

export function SubTableInput(control: Control) {
  const { SubTable } = useNested();
  return <SubTable {...control} />;
}

function grandChildField(field: Field, child: Model | undefined): Field | undefined {
  const lists = child?.fields.filter(({ type }) => type === 'DOMAIN_OBJECT_LIST') ?? [];
  const named = textSetting(field, 'grandChildField');
  return lists.find(({ name }) => name === named) ?? lists.find(({ mappedBy }) => mappedBy) ?? lists[0];
}

const MOST_GROUPS = 200;

function Groups({ field, value }: Shown) {
  const children = referencesIn(value);
  const id = children.slice(0, MOST_GROUPS).map((child) => child.id);
  const { model, found } = useTargets(field, () => ({ conditions: { id }, limit: MOST_GROUPS, page: 'RELATED' }));
  const inner = grandChildField(field, model);
  if (found.isLoading) return <span role="status" aria-label="Loading the groups" />;
  if (found.error) return <span role="alert">{found.error.message}</span>;
  const records = new Map(found.data?.items.map((record) => [record.id, record]));
  return (
    <ul className="groups">
      {children.map((child) => {
        const members = inner && records.get(child.id)?.[inner.name];
        return (
          <li key={child.id}>
            <span className="group-name">
              <RecordLink field={field} reference={child} />
              {Array.isArray(members) && <span className="quiet">{counted(members.length, 'record')}</span>}
            </span>
            {inner && <LinkTagsValue field={inner} value={members} />}
          </li>
        );
      })}
    </ul>
  );
}

/** The records of a list, each as the heading of its own list. */
export function GrandChildrenValue(shown: Shown) {
  const groups = <Groups {...shown} />;
  return shown.brief ? <Counted {...shown}>{groups}</Counted> : groups;
}
