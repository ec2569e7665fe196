import { z } from 'zod';
import { Refusal } from '../errors.ts';
import type { Tx } from '../records/context.ts';

/** A method of `application`. `name` is its path there. */
export type HostMethod<T = unknown> = (tx: Tx, name: string, args: unknown[]) => Promise<T>;

/** An id, or a record or reference that has one. */
export const recordId = z.preprocess(
  (given) => (typeof given === 'object' && given !== null && 'id' in given ? given.id : given),
  z.int(),
);

/** `parameters` are in the order of the script's arguments. One that is null counts as left out. */
export function hostMethod<Shape extends z.ZodRawShape, T>(
  parameters: Shape,
  serve: (tx: Tx, args: z.output<z.ZodObject<Shape>>) => Promise<T>,
): HostMethod<T> {
  const names = Object.keys(parameters);
  const schema = z.object(parameters);
  return (tx, name, args) => {
    const refuse = (fault: string) =>
      new Refusal('invalid', 'invalid_arguments', `application.${name}(${names.join(', ')}) ${fault}.`);
    if (args.length > names.length) throw refuse(`was given ${args.length} arguments`);
    const parsed = schema.safeParse(Object.fromEntries(names.map((key, index) => [key, args[index] ?? undefined])));
    if (parsed.success) return serve(tx, parsed.data);
    const faults = parsed.error.issues.map(({ path, message }) => `${path.join('.')}: ${message.replace(/\.$/, '')}`);
    throw refuse(`cannot use ${faults.join('; ')}`);
  };
}
