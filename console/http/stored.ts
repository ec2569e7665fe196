import { useSyncExternalStore } from 'react';

/** A value in the browser's storage, which all of its tabs share. */
export function stored(key: string) {
  const get = () => localStorage.getItem(key);
  const subscribe = (listener: () => void) => {
    addEventListener('storage', listener);
    return () => removeEventListener('storage', listener);
  };
  return {
    get,
    subscribe,
    useValue: () => useSyncExternalStore(subscribe, get),
    set(value: string | null) {
      if (value === null) localStorage.removeItem(key);
      else localStorage.setItem(key, value);
      // The browser tells only the other tabs.
      dispatchEvent(new Event('storage'));
    },
  };
}

export const token = stored('millrace.token');
