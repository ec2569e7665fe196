import { useSearchParams } from 'react-router';

/** The query of the page's URL. `change` sets some of its parameters, and an empty value removes one. */
export function useUrlState() {
  const [params, setParams] = useSearchParams();
  const change = (changes: Record<string, string | number | null | undefined>) => {
    const next = new URLSearchParams(location.search);
    for (const [name, value] of Object.entries(changes)) {
      if (value === null || value === undefined || value === '') next.delete(name);
      else next.set(name, String(value));
    }
    if (String(next) !== String(new URLSearchParams(location.search))) setParams(next);
  };
  return [params, change] as const;
}
