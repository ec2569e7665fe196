import { useQuery } from '@tanstack/react-query';
import { useState } from 'react';
import type { Draft } from './draft.ts';
import { upload } from './upload.ts';

export interface InspectedColumn {
  header: string;
  model?: string;
  samples: string[];
  column: string | null;
  converter?: string;
  match: 'exact' | 'remembered' | 'similar' | 'none';
}

export type Mapping = Record<string, string | { column: string; converter: string } | null>;

export interface Inspection {
  model: string;
  dialect: 'native' | 'command' | 'data-loader';
  format: {
    kind: string;
    encoding?: string;
    delimiter?: string;
    escape?: string;
    headerLine?: number;
    sheet?: string;
    sheets?: string[];
  };
  conventions: {
    decimalSeparator?: string;
    timeZone?: string;
    dayOrders?: Record<string, { dayFirst?: boolean }>;
  } | null;
  rows: number | null;
  columns: InspectedColumn[];
  keys: string[];
  missingRequired: string[];
  rememberedFrom: number | null;
  options: { model: string; mapping?: Mapping; keys?: string[] };
  error: string | null;
  warnings: string[];
  mayHoldSecrets: boolean;
}

export function useInspection({ file, pick }: Draft, options: object, enabled = true) {
  const [sent, setSent] = useState(0);
  const query = useQuery({
    queryKey: ['inspection', pick, options],
    queryFn: ({ signal }) => upload<Inspection>('/api/imports/inspect', file, options, { signal, onProgress: setSent }),
    enabled,
    // Each reading sends the whole file, so nothing but a change of options may cause one.
    staleTime: 'static',
    gcTime: 0,
    retry: false,
    refetchOnWindowFocus: false,
    placeholderData: (last) => last,
  });
  return { query, sent };
}

const REMAINING = 'With the proposed options: ';

/** `error` is about the file without the proposals, and those may well mend it. */
export function verdictOn({ conventions, error, warnings }: Inspection) {
  const remaining = warnings.find((text) => text.startsWith(REMAINING));
  return {
    refusal: conventions ? null : (remaining?.slice(REMAINING.length) ?? error),
    warnings: warnings.filter((text) => text !== remaining),
  };
}
