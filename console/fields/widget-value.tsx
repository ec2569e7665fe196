import type { Shown } from './control.ts';
import { isEmpty, textOf } from './values.ts';
import { canRead, defaultWidget, namedWidget } from './widget-table.ts';
import { Items } from './widgets/items.tsx';
import './fields.css';

/** A value in its field's widget, or in that of its data type where the one that is named cannot show it. */
export function WidgetValue(shown: Shown) {
  const { field, brief } = shown;
  const named = namedWidget(field);
  // A transient field may give a list or an object where a stored one has JSON text.
  const isLooseJson = named?.Show && !field.model && !field.multiple && typeof shown.value === 'object';
  const value = isLooseJson && !isEmpty(shown.value) ? textOf(shown.value) : shown.value;
  const fallback = defaultWidget(field);
  const { Show = fallback.Show, isWhole, showsEmpty } = named?.Show && canRead(named, value, field) ? named : fallback;
  if (isEmpty(value) && !showsEmpty) return brief ? null : <span className="quiet">–</span>;
  if (isWhole || !Array.isArray(value)) return <Show {...shown} value={value} />;
  return (
    <Items items={value} brief={brief} layout={field.type === 'FILE' ? 'row' : 'dotted'}>
      {(item) => <Show {...shown} value={item} />}
    </Items>
  );
}
