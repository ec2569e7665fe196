import { withinShare } from '../db/shares.ts';
import { Refusal } from '../errors.ts';
import type { Sort } from '../filters/sort.ts';
import { wrongForm } from '../forms/find-form.ts';
import { type Narrowing, selectionOf } from '../forms/search-form.ts';
import { findModel, modelNamed } from '../models/catalog.ts';
import type { Model } from '../models/model.ts';
import { type Actor, can, demand } from '../records/actor.ts';
import type { Store, Tx } from '../records/context.ts';
import { refuseReadOnly } from '../records/refusals.ts';
import { transact } from '../records/tx.ts';
import { exportColumns, templateColumns } from './columns.ts';
import { admitDownload } from './downloads.ts';
import { FORMATS, type FormatName } from './formats.ts';
import { inSnapshot, openPages } from './snapshot.ts';
import { type Chunk, spooled } from './spool.ts';

/** Only a refusal before the first byte reaches the caller as a message. Proxies wait a little longer than this. */
const HOLD_MILLISECONDS = 25_000;

export interface ExportRequest extends Narrowing {
  model: string;
  format: FormatName;
  sort?: Sort | null;
  fields?: string[] | null;
}

export interface Download {
  fileName: string;
  mimeType: string;
  /** They end in an error unless the file is whole. */
  chunks: AsyncIterable<Chunk> | Chunk[];
}

/** The importer finds the model in such a name. */
function named(model: Model, format: FormatName, suffix = '') {
  const { extension, mimeType } = FORMATS[format];
  return { fileName: `${model.name}${suffix}.${extension}`, mimeType };
}

/** The right comes first, so that a refusal does not tell which models exist. */
function permittedModel({ actor, catalog }: Tx, name: string, orWrite = false): Model {
  const exact = findModel(catalog, name)?.name ?? name;
  if (!(orWrite && (can(actor, 'POST', exact) || can(actor, 'PUT', exact)))) demand(actor, 'GET', exact);
  return modelNamed(catalog, name);
}

async function* fileOf(tx: Tx, { model: name, format, sort, fields, ...request }: ExportRequest) {
  const model = permittedModel(tx, name);
  const { forms, selection } = await selectionOf(tx, model, request);
  const closed = forms.find(({ exportEnable }) => exportEnable === false);
  if (closed) throw wrongForm(closed, 'export, because exportEnable is off');
  const pages = await openPages(tx, model, { ...selection, sort });
  const columns = () => exportColumns(tx, model, selection, fields ?? undefined);
  yield* FORMATS[format].write({ tx, model, columns, pages });
}

/** The records that the actor may read and that match, as they were at one moment. `signal` gives the export up. */
export async function exportRecords(
  store: Store,
  actor: Actor,
  request: ExportRequest,
  signal: AbortSignal,
): Promise<Download> {
  const model = await transact(store, actor, async (tx) => permittedModel(tx, request.model));
  const { hasLayout, mayRefuse } = FORMATS[request.format];
  if (request.fields && hasLayout) {
    const message = `The format ${request.format} has the model's own layout. Leave fields out, or export csv or xlsx.`;
    throw new Refusal('invalid', 'fixed_layout', message);
  }
  async function* chunks() {
    const end = admitDownload(store, actor);
    try {
      yield* spooled(
        (write, unwanted) =>
          withinShare(store.pool, 'exports', unwanted, () =>
            inSnapshot(store, actor, async (tx) => {
              for await (const chunk of fileOf(tx, request)) await write(chunk);
            }),
          ),
        signal,
        mayRefuse && HOLD_MILLISECONDS,
      );
    } finally {
      end();
    }
  }
  return { ...named(model, request.format), chunks: chunks() };
}

/** A file without records, for whoever may read, create or change them. */
export function exportTemplate(store: Store, actor: Actor, name: string, format: FormatName): Promise<Download> {
  return transact(store, actor, async (tx) => {
    const model = permittedModel(tx, name, true);
    refuseReadOnly(model);
    const chunks = FORMATS[format].write({ tx, model, columns: () => templateColumns(tx, model), pages: [] });
    return { ...named(model, format, '_template'), chunks: await Array.fromAsync(chunks) };
  });
}
