import { z } from 'zod';
import { Refusal } from '../core/errors.ts';
import { openAttachment, refuseLargeAttachment, storeAttachment } from '../core/files/attachments.ts';
import { modelNamed } from '../core/models/catalog.ts';
import { ATTACHMENT_MODEL } from '../core/models/model.ts';
import { recordsToJson } from '../core/records/to-json.ts';
import { transact } from '../core/records/tx.ts';
import { STORED_FILE } from './answer.ts';
import { parseInput, route, text, wholeNumber } from './route.ts';
import { attachmentJson } from './schemas/records.ts';
import { sendAttachment } from './send-attachment.ts';
import { announcedSize, withUpload } from './upload.ts';

const naming = z.strictObject({ name: text.optional() });

/** What could make a name pass for a path, for a second header or, by turning text around, for another type. */
const MISLEADING = /[/\\\p{Cc}\p{Bidi_Control}]/gu;

export const fileRoutes = [
  route({
    method: 'post',
    path: '/api/files',
    operationId: 'uploadFile',
    summary: 'Uploads a file, for a FILE field to refer to',
    query: naming,
    status: 201,
    rawBody: 'file',
    answer: attachmentJson,
    setsLocation: true,
    async handle({ core, actor, query, request, response }) {
      // A multipart body is longer than its file, which is measured as it comes.
      refuseLargeAttachment(announcedSize(request), core.limits);
      const row = await withUpload(request, ({ fileName, fields, mimeType, bytes }) => {
        const name = query.name ?? parseInput(naming, { name: fileName, ...fields }, 'form').name;
        if (!name?.trim()) throw new Refusal('malformed', 'name_required', 'Name the file, as in ?name=contract.pdf.');
        return storeAttachment(core, actor, { name, mimeType, bytes });
      });
      response.location(`/api/files/${row.id}`);
      return transact(
        core,
        actor,
        async (tx) => (await recordsToJson(tx, modelNamed(tx.catalog, ATTACHMENT_MODEL), [row]))[0],
      );
    },
  }),
  route({
    method: 'get',
    path: '/api/files/:id',
    operationId: 'downloadFile',
    summary: 'Downloads a file',
    params: z.object({ id: wholeNumber }),
    answer: STORED_FILE,
    refuses: [413],
    async handle({ core, actor, params, response }) {
      const file = await openAttachment(core, actor, params.id);
      await sendAttachment(response, { ...file, name: file.name.replace(MISLEADING, '_') });
    },
  }),
];
