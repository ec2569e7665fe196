import { type Problem, Refusal } from '../errors.ts';
import { alterTables, refuseFilledModel } from '../models/alter-tables.ts';
import { lockCatalog, modelNamed } from '../models/catalog.ts';
import { checkFieldDefinition, checkModelDefinition } from '../models/check-definitions.ts';
import { dynamicFields } from '../models/dynamic-field.ts';
import { META_MODELS } from '../models/meta-models.ts';
import type { Catalog, Values } from '../models/model.ts';
import { looseName } from '../models/spelling.ts';
import type { Change, Write } from './change.ts';
import type { Feature, Tx } from './context.ts';
import { follow, removeParts } from './parts.ts';
import { followRenames } from './renames.ts';

function isBuiltIn(tx: Tx, id: unknown): boolean {
  return tx.catalog.models.values().some((model) => model.id === id && model.builtIn);
}

/** Only the labels of a built-in model can change. */
function checkBuiltIn(write: Write, after: Values | undefined): Problem[] {
  const free = ['label', 'version', 'lastUpdated', 'lastUpdatedBy', '_imported'];
  const isRelabelled =
    write.kind === 'update' &&
    Object.keys(write.before).every((name) => free.includes(name) || write.before[name] === after?.[name]);
  return isRelabelled
    ? []
    : [{ column: null, code: 'built_in', message: 'A built-in model can only be given other labels.' }];
}

function refuseAlike(kind: string, texts: string[]): void {
  const seen = new Map<string, string>();
  for (const text of texts) {
    const other = seen.get(looseName(text));
    if (other !== undefined)
      throw new Refusal('conflict', 'duplicate', `The ${kind} "${other}" and "${text}" are too alike. Choose another.`);
    seen.set(looseName(text), text);
  }
}

/** Names that differ only in ways that headers ignore could not be told apart in a file. */
function refuseLookalikes({ models }: Catalog): void {
  refuseAlike('names', [...models.keys()]);
  for (const model of models.values()) {
    const dynamic = dynamicFields(model);
    const twice = dynamic.find((field) => model.fieldsByName.get(field.name) !== field);
    if (twice) {
      throw new Refusal('conflict', 'duplicate', `${model.name} already has the dynamic field "${twice.dynamic.key}".`);
    }
    refuseAlike('names', [...model.fieldsByName.keys()]);
    refuseAlike(
      'labels',
      dynamic.map(({ label }) => label),
    );
  }
}

/** The tables follow their definitions in the same transaction. */
export async function applyDefinitions(tx: Tx): Promise<void> {
  await lockCatalog(tx, 'exclusive');
  const catalog = await tx.store.catalogs.renew(tx);
  refuseLookalikes(catalog);
  await alterTables(tx, tx.catalog, catalog);
  tx.catalog = catalog;
}

/** A model's fields are part of it, and go with it. */
async function removeFields(tx: Tx, changes: Change[]): Promise<void> {
  for (const { kind, before } of changes) {
    if (kind === 'delete') await refuseFilledModel(tx, modelNamed(tx.catalog, String(before.shortName)));
  }
  await removeParts(tx, changes, 'DomainClassField', 'domainClass');
}

const behaviours: Feature['behaviours'] = {
  DomainClass: {
    derive(record, before) {
      follow(record, before, 'fullName', 'shortName');
      follow(record, before, 'label', 'shortName');
      record.isSystem = before?.isSystem ?? false;
    },
    check(write, after, tx) {
      if (write.kind !== 'create' && isBuiltIn(tx, write.before.id)) return checkBuiltIn(write, after);
      return after ? checkModelDefinition(after) : [];
    },
    beforeWrite: removeFields,
    afterWrite: applyDefinitions,
  },
  DomainClassField: {
    derive: (record, before) => follow(record, before, 'label', 'name'),
    check(write, after, tx) {
      const owner = write.kind === 'create' ? after?.domainClass : write.before.domainClass;
      if (isBuiltIn(tx, owner)) return checkBuiltIn(write, after);
      return after ? checkFieldDefinition(after) : [];
    },
    async afterWrite(tx, changes) {
      await followRenames(tx, changes);
      await applyDefinitions(tx);
    },
  },
};

export const MODELS: Feature = { models: META_MODELS, behaviours };
