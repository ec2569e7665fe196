import { useQuery } from '@tanstack/react-query';
import { api } from './api.ts';
import type { StoredRecord } from './models.ts';

/** It is read once, so that its version is the one whose values the user saw. */
export function useRecordOnce(url: string) {
  return useQuery({
    queryKey: ['editing', url],
    queryFn: ({ signal }) => api.get<StoredRecord>(url, signal),
    staleTime: 'static',
    gcTime: 0,
  });
}
