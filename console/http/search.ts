import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { api, type PageOf, path } from './api.ts';
import type { StoredRecord } from './models.ts';

const LIVE_MILLISECONDS = 2000;

export function search(model: string, request: object, signal: AbortSignal) {
  return api.post<PageOf<StoredRecord>>(path`/api/records/${model}/search`, request, { signal });
}

export function useSearch(model: string, request: object, { isLive = false, enabled = true } = {}) {
  return useQuery({
    queryKey: ['search', model, request],
    queryFn: ({ signal }) => search(model, request, signal),
    placeholderData: keepPreviousData,
    refetchInterval: isLive && LIVE_MILLISECONDS,
    enabled,
  });
}
