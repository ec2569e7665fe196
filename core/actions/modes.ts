/** On how many records an action of each mode runs. */
export const MODES = {
  OBJECT_SINGLE: { fits: (count) => count === 1, needs: 'exactly one record' },
  OBJECT_SINGLE_MULTIPLE: { fits: (count) => count >= 1, needs: 'one or more records' },
  OBJECT_MULTIPLE: { fits: (count) => count >= 2, needs: 'two or more records' },
  CLASS_LEVEL: { fits: (count) => count === 0, needs: 'a model and no records' },
} satisfies Record<string, { fits(count: number): boolean; needs: string }>;

export type Mode = keyof typeof MODES;
