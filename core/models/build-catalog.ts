import { fittedName } from '../db/names.ts';
import { AUDIT_FIELDS, ID_FIELD } from './audit-fields.ts';
import { type BuiltInModel, builtInField } from './built-in.ts';
import {
  type FieldDefinition,
  fieldInfoSchema,
  type ModelDefinition,
  modelInfoSchema,
  optionsSchema,
} from './definitions.ts';
import { ATTACHMENT_MODEL, type Catalog, type Field, type ListStorage, type Model } from './model.ts';
import { looseName } from './spelling.ts';

interface Build {
  definitions: ReadonlyMap<string, ModelDefinition>;
  builtIns: ReadonlyMap<string, BuiltInModel>;
  warnings: string[];
}

function linkTable(model: string, field: string): string {
  return fittedName(`${model}__${field}`);
}

function listStorage(build: Build, model: string, field: FieldDefinition, mappedBy?: string): ListStorage | undefined {
  if (!mappedBy)
    return { kind: 'own', table: linkTable(model, field.name), ownerColumn: 'owner', targetColumn: 'target' };
  const target = field.target ?? '';
  const other = build.definitions.get(target)?.fields.find(({ name }) => name === mappedBy);
  if (other?.target === model && other.dataType === 'DOMAIN_OBJECT') {
    return { kind: 'reference', table: target, ownerColumn: mappedBy, targetColumn: 'id' };
  }
  if (other?.target === model && !fieldInfoOf(other).mappedBy) {
    return { kind: 'shared', table: linkTable(target, mappedBy), ownerColumn: 'target', targetColumn: 'owner' };
  }
  build.warnings.push(
    `${model}.${field.name} is not in use: its mappedBy needs ${target}.${mappedBy} to refer to ${model}.`,
  );
  return undefined;
}

function fieldInfoOf(definition: FieldDefinition) {
  return fieldInfoSchema.parse(JSON.parse(definition.extInfo ?? '{}'));
}

/** Built-in enums match loosely, and a built-in model may be written with any package before its name. */
function builtInRespelling(build: Build, model: string, field: Field, aliases = {}): Field['respell'] {
  if (model === 'DomainClass' && field.name === 'fullName') {
    return (text) => build.builtIns.get(text.slice(text.lastIndexOf('.') + 1))?.name ?? text;
  }
  if (!field.options) return undefined;
  const spellings = [...field.options.map(({ value }) => [value, value] as const), ...Object.entries<string>(aliases)];
  const values = new Map(spellings.map(([spelling, value]) => [looseName(spelling), value]));
  return (text) => values.get(looseName(text)) ?? text;
}

function buildField(build: Build, model: string, definition: FieldDefinition): Field[] {
  const { unique = false, precision, scale, mappedBy, multiple, rules } = fieldInfoOf(definition);
  const options = optionsSchema.parse(JSON.parse(definition.options ?? '[]'));
  const field: Field = {
    id: definition.id,
    name: definition.name,
    label: definition.label ?? definition.name,
    type: definition.dataType,
    nullable: definition.nullable ?? true,
    editable: definition.editable ?? true,
    unique,
    defaultText: definition.defaultValue ?? undefined,
    options: options.length > 0 ? options : undefined,
    precision,
    scale,
    rules,
    target: definition.dataType === 'FILE' ? ATTACHMENT_MODEL : (definition.target ?? undefined),
  };
  const spec = build.builtIns.get(model)?.fields[field.name];
  if (spec) {
    const { secret, forAdmins, through, aliases, headerAlias } = builtInField(spec);
    field.headerAlias = headerAlias;
    field.secret = secret;
    field.forAdmins = forAdmins;
    field.list = through && { kind: 'through', ...through };
    field.respell = builtInRespelling(build, model, field, aliases);
  }
  if (field.type !== 'DOMAIN_OBJECT_LIST' && !(field.type === 'FILE' && multiple)) return [field];
  field.list ??= listStorage(build, model, definition, mappedBy);
  return field.list ? [field] : [];
}

function likelyLabel(columns: Field[]): Field {
  const texts = columns.filter((field) => field.type === 'STRING' && !field.secret);
  return texts.find(({ name }) => name === 'name') ?? texts.find(({ unique }) => unique) ?? texts[0] ?? ID_FIELD;
}

function buildModel(build: Build, definition: ModelDefinition): Model {
  const name = definition.shortName;
  const info = modelInfoSchema.parse(JSON.parse(definition.extInfo ?? '{}'));
  const declared = definition.fields.flatMap((field) => buildField(build, name, field));
  const fields = [...declared, ...(definition.dynamicFields ?? [])];
  const columns = declared.filter((field) => !field.list);
  // A model is saved before its fields, so a setting that names a missing one waits for it.
  const columnsFor = (setting: string, names: string[]): Field[][] => {
    const found = names.flatMap((wanted) => [ID_FIELD, ...columns].filter((field) => field.name === wanted));
    if (found.length === names.length) return [found];
    build.warnings.push(`The ${setting} of ${name} is not in use: it needs the fields ${names.join(', ')}.`);
    return [];
  };
  const [labelField] = info.labelField ? columnsFor('labelField', [info.labelField]).flat() : [];
  const organizationField = columns.find(
    (field) => field.name === info.organizationField && field.target === 'Organization',
  );
  if (info.organizationField && !organizationField) {
    build.warnings.push(
      `Only administrators see ${name} records, because its organizationField ${info.organizationField} is no reference to Organization.`,
    );
  }
  const builtIn = build.builtIns.get(name);
  return {
    id: definition.id,
    name,
    label: definition.label ?? name,
    fields,
    columns: fields.filter((field) => !field.list),
    fieldsByName: new Map([...AUDIT_FIELDS, ...fields].map((field) => [field.name, field])),
    labelField: labelField ?? likelyLabel(columns),
    uniqueKeys: [
      ...columns.filter((field) => field.unique).map((field) => [field]),
      ...(info.keys ?? []).flatMap((key) => columnsFor('key', key)),
    ],
    organizationField,
    unscopable: Boolean(info.organizationField) && !organizationField,
    loadAfter: info.loadAfter,
    builtIn: builtIn !== undefined,
    readOnly: builtIn?.readOnly ?? false,
  };
}

export function buildCatalog(
  version: number,
  definitions: ModelDefinition[],
  builtIns: readonly BuiltInModel[],
): Catalog {
  const build: Build = {
    definitions: new Map(definitions.map((definition) => [definition.shortName, definition])),
    builtIns: new Map(builtIns.map((model) => [model.name, model])),
    warnings: [],
  };
  const models = new Map(definitions.map((definition) => [definition.shortName, buildModel(build, definition)]));
  return { version, models, warnings: build.warnings };
}
