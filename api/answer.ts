// What a route says that it answers with. The OpenAPI document and the handler's type both come from this.
import type { z } from 'zod';

/** An answer that is no JSON document. Its handler writes it, if there is anything to write. */
export interface Written {
  description: string;
  mediaTypes: readonly string[];
  /** Set where it comes as an attachment with a file name. */
  isDownload?: true;
  /** The JSON in each server-sent event. */
  event?: z.ZodType;
}

export type Answer = z.ZodType | Written;

export const NOTHING: Written = { description: 'Done.', mediaTypes: [] };

export function download(description: string, ...mediaTypes: string[]): Written {
  return { description, mediaTypes, isDownload: true };
}

export const STORED_FILE = download('The file, with the media type that it was stored with.', '*/*');

export function eventsOf(event: z.ZodType, description: string): Written {
  return { description, mediaTypes: ['text/event-stream'], event };
}

type Unchanged<T> = T extends Date ? T : T extends object ? { readonly [Key in keyof T]: Unchanged<T[Key]> } : T;

/** The JSON to answer with, or nothing when there is none or the handler has answered itself. */
export type Returned<A extends Answer> = A extends z.ZodType<infer Json> ? Unchanged<Json> | undefined : unknown;
