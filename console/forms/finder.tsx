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
type Criterion = Field & {
  matchMode: string;
  /** Set for the last day of a range of times. All of it counts, so the condition holds the day after. */
  endsDay?: boolean;
};

/** A column's filter may have set a time, which no input of a day can show. */
const isDay = (value: unknown) => /^\d{4}-\d\d-\d\d$/.test(String(value)) && !Number.isNaN(Date.parse(String(value)));

function dayAfter(day: unknown, days: number): string {
  const date = new Date(String(day));
  date.setUTCDate(date.getUTCDate() + days);
  return date.toISOString().slice(0, 10);
}

/** These widgets choose among values. The others are made for writing one. */
const CHOOSING = /SELECT$|^(ICON|HTTP_METHOD)$/;

function criteriaFor(field: Field): Criterion[] {
  const { name, label, type, displayComponentType: widget } = field;
  if (field.transient || field.secret || type === 'FILE') return [];
  const plain = { ...operandOf(field), required: false, editable: true };
  if (isNumeric(field) || type.includes('DATE')) {
    const [from, to] = type.includes('DATE') ? ['afterOrEqual', 'beforeOrEqual'] : ['>=', '<='];
    const byDay = widget === 'DATE' && type.endsWith('DATETIME');
    const bound = byDay ? { ...plain, type: 'LOCAL_DATE' } : plain;
    const last = byDay ? { matchMode: 'before', endsDay: true } : { matchMode: to };
    return [
      { ...bound, label: `${label} from`, matchMode: from },
      { ...bound, key: `${name}:to`, label: `${label} to`, helpText: null, ...last },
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
  const own = criteria.filter(
    ({ key, type, matchMode }) =>
      conditions[key]?.matchMode === matchMode && (type !== 'LOCAL_DATE' || isDay(conditions[key].value)),
  );
  const find = (values: Values) => {
    const found: Conditions = { ...conditions };
    for (const { key } of own) delete found[key];
    for (const { key, name, matchMode, endsDay } of criteria) {
      const value = endsDay && isDay(values[key]) ? dayAfter(values[key], 1) : (values[key] ?? []);
      if ([value].flat().length > 0) found[key] = { matchMode, value, ...(key !== name && { columnKey: name }) };
    }
    steering.setConditions(found);
  };
  const initial = Object.fromEntries(
    own.map(({ key, endsDay }) => [key, endsDay ? dayAfter(conditions[key]?.value, -1) : conditions[key]?.value]),
  );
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
