import { path, withQuery } from '../http/api.ts';
import { useRecordOnce } from '../http/record-once.ts';
import type { Form } from './form.ts';

export function recordUrl({ model, id: form }: Form, id: string | number): string {
  return withQuery(path`/api/records/${model}/${id}`, { form });
}

export const useRecordToEdit = (form: Form, id: string | number) => useRecordOnce(recordUrl(form, id));
