import { PaperClipOutlined } from '@ant-design/icons';
import { Button, Flex } from 'antd';
import { Link } from 'react-router';
import { path } from '../http/api.ts';
import { download } from '../http/download.ts';
import type { Field, Owner, Reference } from '../http/models.ts';
import { useDo } from '../http/queries.ts';
import { Time } from '../parts/text.tsx';

export function FileLink({ id, label }: Reference) {
  const saving = useDo(() => download(path`/api/files/${id}`), { keepsViews: true });
  return (
    <Button
      type="link"
      size="small"
      className="inline-button"
      icon={<PaperClipOutlined aria-hidden />}
      loading={saving.isPending}
      onClick={() => saving.mutate()}
    >
      {label ?? `File ${id}`}
    </Button>
  );
}

function OneValue({ field, value }: { field: Field; value: unknown }) {
  if (field.model && typeof value === 'object') {
    const reference = value as Reference;
    if (field.type === 'FILE') return <FileLink {...reference} />;
    // A reference has no label where its record may not be read.
    return reference.label ? (
      <Link to={path`/records/${field.model}/${reference.id}`}>{reference.label}</Link>
    ) : (
      `#${reference.id}`
    );
  }
  const text = typeof value === 'object' ? JSON.stringify(value) : String(value);
  if (field.options) return field.options.find((option) => option.value === text)?.label ?? text;
  if (field.type === 'BOOLEAN') return value ? 'Yes' : 'No';
  if (field.type === 'ZONED_DATETIME') return <Time at={text} />;
  return field.type === 'LOCAL_DATETIME' ? text.replace('T', ' ') : text;
}

export interface Shown {
  field: Field;
  value: unknown;
  owner?: Owner;
  /** Set in a table's cell or on a card, where there is room for one line. */
  brief?: boolean;
}

export function FieldValue({ field, value, brief }: Shown) {
  const most = brief ? 2 : 50;
  if (value === null || value === undefined) return null;
  if (!Array.isArray(value)) return <OneValue field={field} value={value} />;
  return (
    <Flex component="span" wrap gap="0 6px">
      {value.slice(0, most).map((item, index) => (
        // biome-ignore lint/suspicious/noArrayIndexKey: values may repeat, and have no state
        <span key={index}>
          <OneValue field={field} value={item} />
          {index < value.length - 1 && ' ·'}
        </span>
      ))}
      {value.length > most && `${value.length - most} more`}
    </Flex>
  );
}
