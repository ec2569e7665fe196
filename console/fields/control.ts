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
