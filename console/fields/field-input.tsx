import { useState } from 'react';
import type { Field } from '../http/models.ts';
import type { Control } from './control.ts';
import { WithDetailPanel } from './detail-panel.tsx';
import { FieldValue } from './field-value.tsx';
import { canRead, defaultWidget, isNumber, namedWidget, type Widget } from './widget-table.ts';
import { OptionInput } from './widgets/plain.tsx';

export const isNumeric = (field: Field) => !field.options && isNumber(field);

function inputFor(field: Field, named: Widget | undefined) {
  if (named?.Input && named.isWhole) return named.Input;
  if (!field.model && (field.options || field.multiple)) return OptionInput;
  return named?.Input ?? defaultWidget(field).Input;
}

export function FieldInput(control: Control) {
  const { field, id, value, owner } = control;
  const named = namedWidget(field);
  // A widget would lose a value that it cannot read. The plain input then stays, so that it does not vanish in mid-word.
  const [unread, setUnread] = useState<Widget>();
  if (named?.Input && named !== unread && !canRead(named, value, field)) setUnread(named);
  if (named?.isStatic || (field.transient && !named?.showsEmpty)) {
    return (
      <output id={id} className="static-value">
        <FieldValue field={field} value={value} owner={owner} />
      </output>
    );
  }
  const Input = inputFor(field, named === unread ? undefined : named);
  return (
    <WithDetailPanel field={field} value={value} owner={owner}>
      <Input {...control} />
    </WithDetailPanel>
  );
}
