import { keepPreviousData, QueryClient, useMutation, useQuery } from '@tanstack/react-query';
import { App } from 'antd';
import { ApiError, api } from './api.ts';
import { token } from './stored.ts';

const mayPass = (error: Error) => !(error instanceof ApiError) || error.status === 0 || error.status >= 500;

export const queries = new QueryClient({
  defaultOptions: {
    queries: { retry: (failures, error) => failures < 2 && mayPass(error), networkMode: 'always' },
    mutations: { networkMode: 'always' },
  },
});

// The next user must see nothing of the last.
let login = token.get();
token.subscribe(() => {
  if (login !== token.get()) queries.clear();
  login = token.get();
});

interface Reading<T> {
  enabled?: boolean;
  /** Keeps the last answer on the screen while the next loads, as when a list turns its page. */
  keepsLast?: boolean;
  /** The milliseconds until it is read again, or false. */
  pollWhile?(data: T): number | false;
}

/** Reads a route. Its URL is its key in the cache. */
export function useGet<T>(url: string, { enabled, keepsLast, pollWhile }: Reading<T> = {}) {
  return useQuery({
    queryKey: [url],
    queryFn: ({ signal }) => api.get<T>(url, signal),
    enabled,
    placeholderData: keepsLast ? keepPreviousData : undefined,
    refetchInterval: ({ state }) => (state.data && pollWhile ? pollWhile(state.data) : false),
  });
}

interface Doing<Result> {
  onDone?(result: Result): void;
  /** Set where the caller shows the error itself. */
  showsError?: boolean;
  /** Set where nothing on the screen can have changed. */
  keepsViews?: boolean;
}

/** Something that the user does. All that is on the screen is read again after it, since logic may have changed anything. */
export function useDo<Result, Given = void>(work: (given: Given) => Promise<Result>, options: Doing<Result> = {}) {
  const { message } = App.useApp();
  return useMutation({
    mutationFn: work,
    onSuccess(result) {
      options.onDone?.(result);
      if (!options.keepsViews) void queries.invalidateQueries();
    },
    onError: (error) => void (options.showsError || message.error(error.message, 8)),
  });
}
