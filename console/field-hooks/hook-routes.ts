import { api, type PageOf, type Problem, withQuery } from '../http/api.ts';
import type { Field, Reference, Values } from '../http/models.ts';
import { queries } from '../http/queries.ts';

/** Whose form it is. It has a model, an action or a wizard run. */
export interface Place {
  model?: string;
  id?: number;
  action?: string;
  wizardRun?: number;
}

export interface Hook {
  hookType: 'DEFAULT_VALUE' | 'VALIDATION' | 'DECIDES' | 'SEARCH';
  trigger: string;
  target: string;
}

interface Ruling {
  display?: 'show' | 'readonly' | 'hide';
  required?: boolean;
  options?: NonNullable<Field['options']>;
}

/** All but `values` and `reset` describe the whole form, and replace the answer before. */
export interface Answer {
  fields: Record<string, Ruling | undefined>;
  values: Values;
  /** The fields that go back to what the form started with. */
  reset: string[];
  problems: Problem[];
  warnings: Record<string, string | undefined>;
}

/** A form whose hooks cannot be listed goes on without them. Forms that open together share the request. */
export async function listHooks({ id: _, ...owner }: Place): Promise<Hook[]> {
  const url = withQuery('/api/field-hooks', owner);
  try {
    return (await queries.fetchQuery({ queryKey: [url], queryFn: () => api.get<PageOf<Hook>>(url) })).items;
  } catch {
    return [];
  }
}

export const runHooks = (body: object, signal: AbortSignal) =>
  api.post<Answer>('/api/field-hooks/runs', body, { signal });

export const searchByHook = (body: object, signal: AbortSignal) =>
  api.post<PageOf<Reference> & { warning: string | null }>('/api/field-hooks/searches', body, { signal });
