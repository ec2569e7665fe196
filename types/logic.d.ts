// What the code of a DynamicLogic can use. See docs/logic.md.

declare namespace Millrace {
  /** A record as the API shows it. LONG and BIG_DECIMAL values are strings, and dates are ISO 8601. */
  interface StoredRecord {
    id: number;
    version: number;
    dateCreated: string;
    createdBy: string;
    lastUpdated: string;
    lastUpdatedBy: string;
  }

  interface Reference {
    id: number;
    label: string | null;
  }

  type Fields = Record<string, unknown>;
  type Id = number | { id: number };

  /** `{ status: 'OPEN' }` or `{ amount: { matchMode: '>', value: 100 } }`. See docs/filters.md. */
  type Conditions = Fields | Fields[];
  type SortKey = string | { field: string; direction?: 'asc' | 'desc' };

  interface FindOptions {
    sort?: SortKey | SortKey[];
    /** At most 10,000. */
    limit?: number;
    offset?: number;
  }

  type Total = 'sum' | 'avg' | 'min' | 'max';
  type Aggregation = { conditions?: Conditions } & { [Part in Total | 'groupBy']?: string | string[] };
  type AggregateRow<Asked> = { count: number } & {
    [Part in keyof Asked & (Total | 'groupBy') as Part extends 'groupBy' ? 'group' : Part]: Record<
      string,
      string | number | boolean | null
    >;
  };

  interface Records {
    get<T = Fields>(model: string, id: Id | null | undefined): Promise<(T & StoredRecord) | null>;
    find<T = Fields>(
      model: string,
      conditions?: Conditions | null,
      options?: FindOptions,
    ): Promise<(T & StoredRecord)[]>;
    count(model: string, conditions?: Conditions | null): Promise<number>;
    aggregate<Asked extends Aggregation>(model: string, aggregation: Asked): Promise<AggregateRow<Asked>[]>;
    create<T = Fields>(model: string, values: Fields): Promise<T & StoredRecord>;
    /** With a `version` among the values, it is refused if the record has changed since. */
    update<T = Fields>(model: string, id: Id, values: Fields): Promise<T & StoredRecord>;
    delete(model: string, id: Id): Promise<void>;
  }

  interface File {
    id: number;
    name: string;
    mimeType: string;
    size: number;
    data: Uint8Array;
    /** Null unless the file is UTF-8. */
    text: string | null;
  }

  interface Files {
    read(id: Id): Promise<File>;
    /** The result can be stored in a FILE field. */
    create(file: { name: string; mimeType?: string; data: Uint8Array | string }): Promise<Reference>;
  }

  interface Message {
    /** A username, or a user's id or record. Left out, it is the caller. */
    to?: string | Id;
    /** At most 200 characters. */
    title: string;
    /** Plain text of at most 10,000 characters. */
    body?: string | null;
    /** A path that starts with `/`, or an http or https URL. */
    link?: string | null;
  }

  interface FetchOptions {
    /** By default GET, or POST where there is a body. */
    method?: string;
    headers?: Record<string, string | number | boolean>;
    /** Text and bytes go as they are, and anything else as JSON. */
    body?: unknown;
    timeoutSeconds?: number;
  }

  interface Answer {
    status: number;
    /** Whether the status is 2xx. */
    ok: boolean;
    headers: Record<string, string | string[]>;
    /** Null unless the body is UTF-8. */
    text: string | null;
    /** Null unless the body is JSON. */
    json: unknown;
    data: Uint8Array;
  }

  interface Crypto {
    hmac(
      algorithm: 'sha1' | 'sha256' | 'sha384' | 'sha512',
      key: Uint8Array | string,
      data: Uint8Array | string,
      encoding?: 'hex' | 'base64' | 'base64url',
    ): Promise<string>;
    /** False if either is missing. */
    equal(a: string | null | undefined, b: string | null | undefined): Promise<boolean>;
  }

  interface Application {
    /** For the core logic of actions, wizard steps and integrations. */
    readonly http: { fetch(url: string, options?: FetchOptions): Promise<Answer> };
    readonly crypto: Crypto;
    readonly records: Records;
    readonly files: Files;
    /** Sends the message if, and when, the script's transaction commits. See docs/notifications.md. */
    notify(message: Message): Promise<void>;
    /** The `value` of the DynamicConfig with this key, or null. See docs/menus.md. */
    config(key: string): Promise<string | null>;
    /** In actions only. `fraction` is from 0 to 1. */
    progress(fraction: number, message?: string): Promise<void>;
  }

  /** What a refused call of `application` throws. */
  interface Refusal extends Error {
    code: string;
    problems: { column: string | null; code: string; message: string }[];
  }

  interface UserContext {
    /** Null for Millrace itself. */
    readonly id: number | null;
    readonly username: string;
    readonly roles: readonly string[];
    readonly groups: readonly string[];
    readonly organization: { readonly id: number; readonly name: string } | null;
    readonly tenant: string;
  }
}

declare const application: Millrace.Application;
declare const userContext: Millrace.UserContext;
declare const console: Record<'log' | 'info' | 'warn' | 'error' | 'debug', typeof log>;
declare function log(...values: unknown[]): void;

declare class TextEncoder {
  encode(text?: string): Uint8Array;
}
declare class TextDecoder {
  constructor(encoding?: 'utf-8');
  decode(bytes?: Uint8Array): string;
}
/** Base64 of bytes, or of text with one character for each byte. */
declare function btoa(bytes: Uint8Array | string): string;
/** Text with one character for each byte. */
declare function atob(base64: string): string;

declare const Decimal: typeof import('decimal.js').Decimal;
type Decimal = import('decimal.js').Decimal;

/** Stops what is being done, and shows the message as an error. */
declare class CustomLogicInterruptException extends Error {
  constructor(message?: string, data?: unknown);
  data: unknown;
}

/** Ends the script but lets what is being done go on, and shows the message as a warning. */
declare class CustomLogicWarningException extends Error {
  constructor(message?: string, data?: unknown);
  data: unknown;
}
