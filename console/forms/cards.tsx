import { Card } from 'antd';
import { type CSSProperties, Fragment, lazy, type ReactNode, Suspense } from 'react';
import { Link } from 'react-router';
import { labelOf } from '../fields/finder.ts';
import type { StoredRecord } from '../http/models.ts';
import { listedFields } from '../records/columns.tsx';
import { RecordValue } from './record-value.tsx';
import type { Showing } from './with-form.tsx';
import './forms.css';

/** Without a form that chooses them. */
const MOST_FIELDS = 8;

const Html = lazy(() => import('../parts/html.tsx'));

/** What a RENDER hook may give a record, to stand on its card in place of the fields. */
function markupOf(record: StoredRecord): ReactNode {
  const html = record['@HTML_CONTENT@'];
  if (typeof html !== 'string' || html === '') return undefined;
  return (
    <div className="card-markup">
      <Suspense fallback={<span role="status" aria-label="Loading the card" />}>
        <Html html={html} />
      </Suspense>
    </div>
  );
}

interface CardsProps extends Showing {
  records: StoredRecord[];
  perRow?: number;
  without?: string;
  pathOf(id: number): string;
  /** Stands at the end of a card's heading. */
  tools?(record: StoredRecord): ReactNode;
}

export function Cards({ records, perRow = 3, without, pathOf, tools, ...showing }: CardsProps) {
  const { model, form } = showing;
  const all = listedFields(showing, without).filter(({ name }) => name !== model.labelField);
  const fields = form.listsFields ? all : all.slice(0, MOST_FIELDS);
  return (
    <ul className="record-cards" style={{ '--per-row': perRow } as CSSProperties}>
      {records.map((record) => (
        <li key={record.id}>
          <Card
            size="small"
            title={<Link to={pathOf(record.id)}>{labelOf(model, record)}</Link>}
            extra={tools?.(record)}
          >
            {markupOf(record) ?? (
              <dl className="record-fields">
                {fields.map((field) => (
                  <Fragment key={field.name}>
                    <dt>{field.label}</dt>
                    <dd className="record-cell record-value">
                      <RecordValue brief model={model.name} record={record} field={field} />
                    </dd>
                  </Fragment>
                ))}
              </dl>
            )}
          </Card>
        </li>
      ))}
    </ul>
  );
}
