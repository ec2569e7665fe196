import { findModel } from '../models/catalog.ts';
import { META_MODELS } from '../models/meta-models.ts';
import { ATTACHMENT_MODEL, type Catalog } from '../models/model.ts';
import type { SeedFile } from './seed-file.ts';

/**
 * Files load in stages, each ordered only when its turn comes, because a stage can define what the next
 * one's headers mean: models, then their fields, then the other built-in models, then the tenant's own.
 */
export function stageOf(catalog: Catalog, model: string): number {
  const meta = META_MODELS.findIndex(({ name }) => name === model);
  if (meta >= 0) return meta;
  return META_MODELS.length + (findModel(catalog, model)?.builtIn ? 0 : 1);
}

/** The models that a file needs first. Only the references that it fills count, and it brings its own attachments. */
function prerequisites({ plan }: SeedFile, onlyRequired = false): string[] {
  if (!plan || plan.model.loadAfter?.length === 0) return [];
  const filled = plan.model.fields.filter(
    (field) => field.defaultText || plan.columns.some((column) => column.field === field),
  );
  const needed = filled.filter(({ nullable }) => !(onlyRequired && nullable));
  return [
    ...(plan.model.loadAfter ?? []).map((name) => name.replace(/^.*\./, '')),
    ...needed.flatMap(({ target }) => target ?? []).filter((target) => target !== ATTACHMENT_MODEL),
  ];
}

/** Each file after those it depends on. One model's files keep the order of their names. */
export function orderSeedFiles(files: SeedFile[]): SeedFile[] {
  const waiting = files.toSorted((a, b) =>
    a.path.replace(/\.csv$/i, '').localeCompare(b.path.replace(/\.csv$/i, ''), 'en', { numeric: true }),
  );
  const ordered: SeedFile[] = [];
  const isFree = (file: SeedFile, models: string[]) =>
    !waiting.some((other, index) =>
      other.model === file.model ? index < waiting.indexOf(file) : models.includes(other.model),
    );
  const isAwaited = ({ model }: SeedFile) =>
    waiting.some((other) => other.model !== model && prerequisites(other).includes(model));
  while (waiting.length > 0) {
    // In a cycle, a file whose references are optional goes first.
    const next =
      waiting.find((file) => isFree(file, prerequisites(file))) ??
      waiting.find((file) => isAwaited(file) && isFree(file, prerequisites(file, true))) ??
      (waiting[0] as SeedFile);
    ordered.push(...waiting.splice(waiting.indexOf(next), 1));
  }
  return ordered;
}
