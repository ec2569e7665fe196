import { createHash } from 'node:crypto';
import { Refusal } from '../errors.ts';
import { packagePath } from '../files/package-files.ts';
import type { StoredFile } from '../files/stored-files.ts';
import { firstOf, headerIn } from '../imports/dialects/header.ts';
import { type Plan, planColumns } from '../imports/plan/plan.ts';
import { attachedPathsIn, pathsIn } from '../imports/plan/pulled-files.ts';
import { columnCounter } from '../imports/read/column-names.ts';
import { detectFormat, readRecords } from '../imports/read/file-format.ts';
import { storedSource } from '../imports/read/stored-source.ts';
import { modelNameIn } from '../imports/submit.ts';
import { findModel } from '../models/catalog.ts';
import type { Tx } from '../records/context.ts';

export interface SeedFile {
  path: string;
  model: string;
  file: StoredFile;
  /** Absent where the file will be refused. Its import says why. */
  plan?: Plan;
  /** Covers the files that this one pulls in, so that an edit to a script or an attachment loads it again. */
  md5: string;
}

export async function readSeedFile(tx: Tx, files: ReadonlyMap<string, StoredFile>, path: string): Promise<SeedFile> {
  const file = files.get(path) as StoredFile;
  const seed: SeedFile = { path, model: modelNameIn(tx.catalog, path), file, md5: file.md5 };
  const model = findModel(tx.catalog, seed.model);
  if (!model) return seed;
  const pulled = new Set<string>();
  try {
    const { limits } = tx.store;
    const source = await storedSource((work) => work(tx), file.id);
    const { format } = await detectFormat(source, { options: {}, limits, countMatches: columnCounter(model, {}) });
    for await (const records of readRecords(source, format, limits)) {
      if (records.length === 0) continue;
      seed.plan ??= planColumns({
        ...tx,
        model,
        header: headerIn(firstOf([records.shift()])),
        options: {},
      });
      if (!seed.plan.columns.some(({ fromFile, attaches }) => fromFile || attaches)) break;
      for (const each of [...pathsIn(seed.plan, records), ...attachedPathsIn(seed.plan, records)])
        pulled.add(packagePath(each));
    }
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
  }
  if (pulled.size === 0) return seed;
  const digest = createHash('md5').update(file.md5);
  for (const each of pulled) digest.update(files.get(each)?.md5 ?? 'missing');
  return { ...seed, md5: digest.digest('hex') };
}
