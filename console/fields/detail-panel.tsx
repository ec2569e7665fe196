import { ProfileOutlined } from '@ant-design/icons';
import { Flex } from 'antd';
import { Fragment, type ReactNode } from 'react';
import { Link } from 'react-router';
import { path } from '../http/api.ts';
import { type StoredRecord, useModel } from '../http/models.ts';
import { useGet } from '../http/queries.ts';
import { Loaded } from '../parts/page.tsx';
import type { Shown } from './control.ts';
import { labelOf } from './finder.ts';
import { isSet } from './settings.ts';
import { SidePanel } from './side-panel.tsx';
import { isEmpty, referencesIn } from './values.ts';
import { WidgetValue } from './widget-value.tsx';
import { FilePreview } from './widgets/files.tsx';
import { Items } from './widgets/items.tsx';

function RecordFields({ model: name, id }: { model: string; id: number }) {
  const stored = useGet<StoredRecord>(path`/api/records/${name}/${id}`);
  return (
    <Loaded query={useModel(name)}>
      {(model) => (
        <Loaded query={stored}>
          {(record) => (
            <Flex vertical gap={12}>
              <Link to={path`/records/${name}/${id}`} className="group-name">
                {labelOf(model, record)}
              </Link>
              <dl className="panel-fields">
                {model.fields
                  .filter((field) => field.display !== false && record[field.name] !== undefined)
                  .map((field) => (
                    <Fragment key={field.name}>
                      <dt>{field.label}</dt>
                      <dd>
                        <WidgetValue field={field} value={record[field.name]} owner={{ model: name, record }} />
                      </dd>
                    </Fragment>
                  ))}
              </dl>
            </Flex>
          )}
        </Loaded>
      )}
    </Loaded>
  );
}

function Details({ field, value, owner }: Shown) {
  const { model } = field;
  if (!model) return <WidgetValue field={field} value={value} owner={owner} />;
  return (
    <div className="panel-parts">
      <Items items={referencesIn(value)} layout="column">
        {(each) => (field.type === 'FILE' ? <FilePreview {...each} /> : <RecordFields model={model} id={each.id} />)}
      </Items>
    </div>
  );
}

/** With `hasDetailPanel`, puts a button beside its children that opens the referenced record, the file or the whole value. */
export function WithDetailPanel({ children, ...shown }: Shown & { children: ReactNode }) {
  const { field, value, brief } = shown;
  if (!isSet(field, 'hasDetailPanel')) return children;
  const button = { icon: <ProfileOutlined aria-hidden />, 'aria-label': `Details of ${field.label}`, title: 'Details' };
  return (
    <div className={`with-panel ${brief ? 'with-panel-brief' : ''}`}>
      <div>{children}</div>
      {!isEmpty(value) && (
        <SidePanel title={field.label} button={button}>
          <Details {...shown} />
        </SidePanel>
      )}
    </div>
  );
}
