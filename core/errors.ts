/** What is wrong with one value or record. `column` is a field's name, or a header in an import. */
export interface Problem {
  column: string | null;
  code: string;
  message: string;
}

export type RefusalKind =
  | 'malformed'
  | 'unauthenticated'
  | 'forbidden'
  | 'missing'
  | 'conflict'
  | 'tooLarge'
  | 'invalid'
  | 'throttled'
  | 'failed'
  | 'unavailable';

/** A request that cannot be carried out. Its message is written for the caller and safe to show. */
export class Refusal extends Error {
  readonly kind: RefusalKind;
  readonly code: string;
  readonly problems: Problem[];

  constructor(kind: RefusalKind, code: string, message: string, problems: Problem[] = []) {
    super(message);
    this.kind = kind;
    this.code = code;
    this.problems = problems;
  }
}

export class Throttled extends Refusal {
  readonly retryAfterSeconds: number;

  constructor(code: string, message: string, retryAfterSeconds: number) {
    super('throttled', code, message);
    this.retryAfterSeconds = retryAfterSeconds;
  }
}

/** A fault of a whole file. The message says what is wrong, where, and what to do. */
export function badFile(message: string): Refusal {
  return new Refusal('invalid', 'bad_file', message);
}

/** For work that is only being tried: its refusal is an answer, and any other error is still thrown. */
export async function orRefusal<T>(work: () => Promise<T> | T): Promise<T | Refusal> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof Refusal) return error;
    throw error;
  }
}
