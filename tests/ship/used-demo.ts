import { join } from 'node:path';

export const DUMPS = join(import.meta.dirname, 'dumps');

const MODELS = ['Customer', 'Product', 'Order', 'OrderLine', 'Contract'];

/** The fields that a later release must still give as they were, by list. */
const LISTS = {
  '/api/imports': ['id', 'model', 'status', 'counts', 'open', 'retryOf', 'md5'],
  '/api/action-runs': ['id', 'action', 'status', 'execResult'],
  '/api/messages': ['id', 'title', 'body', 'link'],
  '/api/deliveries': ['id', 'status', 'attempts'],
  '/api/filters?model=Order': ['id', 'name', 'conditions'],
  '/api/records/Order/1/comments': ['id', 'author', 'text', 'createdAt'],
};

/** What a user sees of the demo. It is stored beside a dump, and compared once the dump is opened. */
export async function viewOf(admin) {
  const view = {};
  for (const model of MODELS) view[model] = await admin.records(model);
  for (const [path, fields] of Object.entries(LISTS)) {
    const { items } = await admin.get(path);
    view[path] = items.map((item) => Object.fromEntries(fields.map((field) => [field, item[field]])));
  }
  return view;
}
