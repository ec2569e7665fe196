import { z } from 'zod';
import { addComment, deleteComment, LONGEST_COMMENT, listComments } from '../core/comments/threads.ts';
import { NOTHING } from './answer.ts';
import { ofModel, onModel } from './on-model.ts';
import { paging, route, text, wholeNumber } from './route.ts';
import { listOf } from './schemas/common.ts';
import { commentJson } from './schemas/records.ts';

const ofRecord = ofModel.extend({ id: wholeNumber });

export const commentRoutes = [
  route({
    method: 'get',
    path: '/api/records/:model/:id/comments',
    operationId: 'listComments',
    summary: "Lists a record's comments, newest first",
    params: ofRecord,
    query: z.strictObject(paging),
    answer: listOf(commentJson).extend({ canAdd: z.boolean() }),
    handle: (call) => onModel(call, 'GET', (tx, model) => listComments(tx, model, call.params.id, call.query)),
  }),
  route({
    method: 'post',
    path: '/api/records/:model/:id/comments',
    operationId: 'addComment',
    summary: "Adds a comment in the caller's name",
    params: ofRecord,
    body: z.strictObject({ text: text.trim().min(1, 'Write something').max(LONGEST_COMMENT) }),
    status: 201,
    answer: commentJson,
    handle: (call) => onModel(call, 'GET', (tx, model) => addComment(tx, model, call.params.id, call.body.text)),
  }),
  route({
    method: 'delete',
    path: '/api/records/:model/:id/comments/:comment',
    operationId: 'deleteComment',
    summary: "Deletes one of the caller's own comments",
    params: ofRecord.extend({ comment: wholeNumber }),
    status: 204,
    answer: NOTHING,
    handle: (call) =>
      onModel(call, 'GET', (tx, model) => deleteComment(tx, model, call.params.id, call.params.comment)),
  }),
];
