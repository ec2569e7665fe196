import { Typography } from 'antd';
import { FieldValue } from '../fields/field-value.tsx';
import type { Problem } from '../http/api.ts';
import type { Field, Owner } from '../http/models.ts';

/** A field of a record, or why a transient one has no value. */
export function RecordValue({ field, brief, ...owner }: Owner & { field: Field; brief?: boolean }) {
  const problem = (owner.record['@problems'] as Problem[] | undefined)?.find(({ column }) => column === field.name);
  if (!problem) return <FieldValue field={field} value={owner.record[field.name]} owner={owner} brief={brief} />;
  return (
    <Typography.Text type="danger" title={problem.message}>
      {brief ? 'Failed' : problem.message}
    </Typography.Text>
  );
}
