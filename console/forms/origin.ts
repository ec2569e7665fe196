// A record that is opened from a form's list leads back to that list. Its views carry the form's id in `from`.
import { useParams, useSearchParams } from 'react-router';
import { path, withQuery } from '../http/api.ts';
import type { Model } from '../http/models.ts';
import { useGet } from '../http/queries.ts';
import { type Form, titleOf } from './form.ts';

/** Gives the address of a record's view, such as `7`, `7/edit` or `new`. */
export function useRecordPath({ name }: Pick<Model, 'name'>) {
  const [params] = useSearchParams();
  const from = useParams().form ?? params.get('from');
  return (view: string | number, query?: object) => withQuery(`${path`/records/${name}`}/${view}`, { ...query, from });
}

export function useOrigin(model: Model): { title: string; to: string } {
  const from = useSearchParams()[0].get('from') ?? '';
  const { data: form } = useGet<Form>(path`/api/forms/${from}`, { enabled: from !== '' });
  return form?.model === model.name && form.type !== 'CREATE'
    ? { title: titleOf(form), to: path`/forms/${form.id}` }
    : { title: model.label, to: path`/records/${model.name}` };
}
