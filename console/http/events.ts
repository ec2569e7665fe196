import { useEffect, useEffectEvent } from 'react';
import { ApiError, send } from './api.ts';

const RECONNECT_MILLISECONDS = 1000;

/** EventSource cannot send a token. */
async function follow(url: string, hear: (data: never) => void, signal: AbortSignal): Promise<void> {
  const headers: Record<string, string> = {};
  while (!signal.aborted) {
    try {
      const { body } = await send('GET', url, { headers, signal });
      const reader = body?.pipeThrough(new TextDecoderStream()).getReader();
      let rest = '';
      for (let read = await reader?.read(); read && !read.done; read = await reader?.read()) {
        const lines = (rest + read.value).split('\n');
        rest = lines.pop() ?? '';
        for (const line of lines) {
          if (line.startsWith('id: ')) headers['Last-Event-ID'] = line.slice('id: '.length);
          if (line.startsWith('data: ')) hear(JSON.parse(line.slice('data: '.length)) as never);
        }
      }
    } catch (error) {
      if (error instanceof ApiError && error.status >= 400 && error.status < 500) return;
    }
    await new Promise((resolve) => setTimeout(resolve, RECONNECT_MILLISECONDS));
  }
}

/** Hears a stream of server-sent events while `url` is set and the tab is seen: a browser has only six connections to a server. */
export function useEvents<T>(url: string | undefined, onEvent: (data: T) => void): void {
  const hear = useEffectEvent(onEvent);
  useEffect(() => {
    let following = new AbortController();
    const settle = () => {
      following.abort();
      following = new AbortController();
      if (url && !document.hidden) void follow(url, hear, following.signal);
    };
    settle();
    document.addEventListener('visibilitychange', settle);
    return () => {
      document.removeEventListener('visibilitychange', settle);
      following.abort();
    };
  }, [url]);
}
