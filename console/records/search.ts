import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { api, type PageOf, path } from '../http/api.ts';
import type { StoredRecord } from '../http/models.ts';

export function useSearch(model: string, search: object) {
  return useQuery({
    queryKey: ['search', model, search],
    queryFn: ({ signal }) => api.post<PageOf<StoredRecord>>(path`/api/records/${model}/search`, search, { signal }),
    placeholderData: keepPreviousData,
  });
}
