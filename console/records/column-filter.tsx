import { Button, Flex, Form, Select } from 'antd';
import { useEffect, useId, useState } from 'react';
import { FieldInput } from '../fields/field-input.tsx';
import type { Field } from '../http/models.ts';
import { type Condition, modesFor, takesValue } from './conditions.ts';

interface ColumnFilterProps {
  field: Field;
  condition: Condition | undefined;
  onApply(condition: Condition | undefined): void;
}

const YES_OR_NO = [
  { value: 'true', label: 'Yes' },
  { value: 'false', label: 'No' },
];

/** People search for such a number as they see it: 7 for 7%. */
const WITH_UNITS = /^(PERCENTAGE|CURRENCY)$/i;

/** One plain value of the field's kind. */
export function operandOf(field: Field): Field {
  const type = field.type === 'JSON_STRING' ? 'STRING' : field.type;
  return {
    ...field,
    type,
    multiple: false,
    displayComponentType: WITH_UNITS.test(field.displayComponentType ?? '') ? field.displayComponentType : null,
    options: type === 'BOOLEAN' ? YES_OR_NO : field.options,
  };
}

export function ColumnFilter({ field, condition, onApply }: ColumnFilterProps) {
  const modes = modesFor(field);
  const [matchMode, setMatchMode] = useState(condition?.matchMode ?? Object.keys(modes)[0] ?? '=');
  const [value, setValue] = useState(condition?.value);
  const id = useId();
  // The popover is at the end of the page, where Tab would not soon get, and is hidden until it has been placed.
  useEffect(() => {
    const timer = setTimeout(
      () =>
        document.activeElement?.closest('.column-filter') ??
        (document.getElementById(id) ?? document.getElementById(`${id}mode`))?.focus({ preventScroll: true }),
      100,
    );
    return () => clearTimeout(timer);
  }, [id]);
  const isBlank = value === undefined || value === null || value === '';
  const apply = () => onApply(takesValue(matchMode) ? (isBlank ? undefined : { matchMode, value }) : { matchMode });
  return (
    <Form className="column-filter" onFinish={apply}>
      <Flex vertical gap={8}>
        <Select
          id={`${id}mode`}
          aria-label="Condition"
          virtual={false}
          value={matchMode}
          options={Object.entries(modes).map(([mode, label]) => ({ value: mode, label }))}
          onChange={setMatchMode}
        />
        {takesValue(matchMode) && (
          <FieldInput id={id} aria-label="Value" field={operandOf(field)} value={value} onChange={setValue} />
        )}
        <Flex gap={8} justify="end">
          <Button size="small" onClick={() => onApply(undefined)}>
            Clear
          </Button>
          <Button size="small" type="primary" htmlType="submit">
            Filter
          </Button>
        </Flex>
      </Flex>
    </Form>
  );
}
