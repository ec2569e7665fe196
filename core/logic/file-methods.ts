import { isUtf8 } from 'node:buffer';
import { z } from 'zod';
import { createAttachment, readAttachment } from '../files/script-files.ts';
import { attempt } from '../records/tx.ts';
import { type HostMethod, hostMethod, recordId } from './host-method.ts';

const file = z.strictObject({
  name: z.string().min(1),
  mimeType: z.string().optional(),
  data: z.union([z.string(), z.instanceof(Uint8Array)], 'Expected text or a Uint8Array'),
});

export const FILE_METHODS: Record<string, HostMethod> = {
  'files.read': hostMethod({ id: recordId }, async (tx, { id }) => {
    const { name, mimeType, size, data } = await readAttachment(tx, id);
    // An isolate has no TextDecoder.
    return { id, name, mimeType, size, data, text: isUtf8(data) ? new TextDecoder().decode(data) : null };
  }),
  'files.create': hostMethod({ file }, (tx, args) => attempt(tx, () => createAttachment(tx, args.file))),
};
