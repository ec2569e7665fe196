import { useState } from 'react';

/**
 * For an input whose state is more than its value, such as a number that ends in a point. The draft stands for as long
 * as the value is the one that it gave, and a value from elsewhere replaces it.
 */
export function useDraft<Draft>(value: string, read: (value: string) => Draft, write: (draft: Draft) => string) {
  const [kept, keep] = useState<{ draft: Draft; value: string }>();
  const change = (draft: Draft): string => {
    const written = write(draft);
    keep({ draft, value: written });
    return written;
  };
  return [kept?.value === value ? kept.draft : read(value), change] as const;
}
