import type { Field, Owner } from '../http/models.ts';

/** What a form item gives its input. Values are as the API has them. */
export interface Control<T = unknown> {
  field: Field;
  owner?: Owner;
  id?: string;
  value?: T | null;
  disabled?: boolean;
  onChange?(value: T | null): void;
}

/** What a page gives the widget that shows a value. */
export interface Shown<T = unknown> {
  field: Field;
  value: T;
  owner?: Owner;
  /** Set in a table's cell or on a card, where there is room for one line. */
  brief?: boolean;
}

/** The part of a control that belongs on its element: `id`, `disabled` and any `aria-` attributes. */
export function attributesOf<T>({ field, owner, value, onChange, ...attributes }: Control<T>) {
  return attributes;
}
