import { Refusal } from '../../errors.ts';

/** For work that is only being tried: its refusal is an answer, and any other error is still thrown. */
export async function orRefusal<T>(work: () => Promise<T> | T): Promise<T | Refusal> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof Refusal) return error;
    throw error;
  }
}
