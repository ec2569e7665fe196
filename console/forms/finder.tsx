import { Button, Card } from 'antd';
import type { ReactNode } from 'react';
import { isNumeric } from '../fields/field-input.tsx';
import { FieldsForm } from '../fields/fields-form.tsx';
import type { Field, Values } from '../http/models.ts';
import { operandOf } from '../records/column-filter.tsx';
import type { Steering } from '../records/columns.tsx';
import { type Conditions, modesFor } from '../records/conditions.ts';
import { type Form, titleOf } from './form.ts';
import { Grouped } from './grouped.tsx';
import './forms.css';

/** An input, and how its value is compared. */
type Criterion = Field & { matchMode: string };

/** These widgets choose among values. The others are made for writing one. */
const CHOOSING = /SELECT$|^(ICON|HTTP_METHOD)$/;

function criteriaFor(field: Field): Criterion[] {
  const { name, label, type, displayComponentType: widget } = field;
  if (field.transient || field.secret || type === 'FILE') return [];
  const plain = { ...operandOf(field), required: false, editable: true };
  if (isNumeric(field) || type.includes('DATE')) {
    const [from, to] = type.includes('DATE') ? ['afterOrEqual', 'beforeOrEqual'] : ['>=', '<='];
    return [
      { ...plain, label: `${label} from`, matchMode: from },
      { ...plain, key: `${name}:to`, label: `${label} to`, helpText: null, matchMode: to },
    ];
  }
  const multiple = /MULTIPLE_SELECT$/.test(widget ?? '') && Boolean(field.options ?? field.model);
  const displayComponentType = CHOOSING.test(widget ?? '') ? widget : null;
  const matchMode = multiple ? 'isOneOf' : (Object.keys(modesFor(field))[0] ?? '=');
  return [{ ...plain, multiple, displayComponentType, matchMode }];
}

/** A detailed search. It sets the same conditions as the columns' filters do. */
export function Finder({ form, steering }: { form: Form; steering: Steering }) {
  const criteria = form.fields.flatMap(criteriaFor);
  const { conditions } = steering;
  const own = criteria.filter(({ key, matchMode }) => conditions[key]?.matchMode === matchMode);
  const find = (values: Values) => {
    const found: Conditions = { ...conditions };
    for (const { key } of own) delete found[key];
    for (const { key, name, matchMode } of criteria) {
      const value = values[key] ?? [];
      if ([value].flat().length > 0) found[key] = { matchMode, value, ...(key !== name && { columnKey: name }) };
    }
    steering.setConditions(found);
  };
  const initial = Object.fromEntries(own.map(({ key }) => [key, conditions[key]?.value]));
  const grid = (items: ReactNode[]) => <div className="finder-grid">{items}</div>;
  return (
    <Card size="small" role="search" aria-label={titleOf(form)} className="finder">
      <FieldsForm
        key={JSON.stringify(initial)}
        fields={criteria}
        initial={initial}
        arrange={(items) => <Grouped groups={form.groups} items={items} wrap={grid} />}
        onSubmit={({ all }) => find(all)}
      >
        <Button type="primary" htmlType="submit">
          Search
        </Button>
        <Button disabled={own.length === 0} onClick={() => find({})}>
          Clear
        </Button>
      </FieldsForm>
    </Card>
  );
}
