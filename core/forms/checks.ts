// What is wrong with a form or one of its fields, told when it is saved.
import { type Problem, Refusal } from '../errors.ts';
import { listConditions } from '../filters/conditions.ts';
import { parseConditions } from '../filters/tree.ts';
import { modelWithId } from '../models/catalog.ts';
import { parseInfo } from '../models/check-definitions.ts';
import { DYNAMIC_PREFIX } from '../models/dynamic-field.ts';
import type { Model, Values } from '../models/model.ts';
import { suggestion } from '../models/spelling.ts';
import type { Tx } from '../records/context.ts';
import { compile } from '../sandbox/compile.ts';
import { keepExactNumbers } from '../values/exact-json.ts';
import { quoted } from '../values/unreadable.ts';
import { sourceOf } from './form-fields.ts';
import { formFieldInfoSchema, formInfoSchema, wizardInfoSchema } from './form-info.ts';
import type { StoredForm, StoredGroup } from './stored-forms.ts';
import { codeOf } from './transients.ts';
import { CHILDREN, parentFieldOf } from './tree.ts';

const ANY_INFO = formInfoSchema.extend(wizardInfoSchema.shape);

const fault = (column: string, message: string, code = 'invalid_definition'): Problem[] => [{ column, code, message }];

function noSuchField(model: Model, name: string): string {
  return `${model.name} has no field ${quoted(name)}.${suggestion(name, [...model.fieldsByName.keys()])}`;
}

/** Seeds bring forms before dynamic fields, so those are looked for only when the form is used. */
const mayComeLater = (name: string) => name.includes(DYNAMIC_PREFIX) || name.includes('(#)');

function checkConditions(tx: Tx, model: Model, extInfo: string): Problem[] {
  try {
    const conditions = listConditions(model, JSON.parse(extInfo, keepExactNumbers).conditions);
    parseConditions(
      tx,
      model,
      conditions.filter(({ columnKey }) => !mayComeLater(columnKey)),
    );
    return [];
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return fault('extInfo', `extInfo.conditions: ${error.message}`);
  }
}

export function checkForm(tx: Tx, form: Values): Problem[] {
  const problems: Problem[] = [];
  const info = parseInfo(form.extInfo, ANY_INFO, problems);
  const model = modelWithId(tx, form.objectType);
  if (!info || !model) return problems;
  const { detailField } = info;
  if (detailField && !mayComeLater(detailField) && !model.fieldsByName.has(detailField))
    problems.push(...fault('extInfo', `extInfo.detailField: ${noSuchField(model, detailField)}`));
  return [...problems, ...checkConditions(tx, model, String(form.extInfo))];
}

function checkTransient({ fieldName, transientExpression }: Values, model: Model | undefined): Problem[] {
  const name = String(fieldName);
  if (model?.fieldsByName.has(name))
    return fault('fieldName', `${model.name} has a field ${quoted(name)}. Give the transient field another name.`);
  if (name.startsWith('@') || name in {})
    return fault('fieldName', `The name ${quoted(name)} is reserved. Choose another.`);
  if (!String(transientExpression ?? '').trim())
    return fault('transientExpression', 'A transient field needs its transientExpression.', 'required');
  const message = compile(codeOf(String(transientExpression))).fault?.message;
  return message ? fault('transientExpression', `The expression has a syntax error: ${message}.`, 'syntax_error') : [];
}

export function checkFormField(tx: Tx, field: Values, form: StoredForm | undefined, groups: StoredGroup[]): Problem[] {
  const problems: Problem[] = [];
  const info = parseInfo(field.extInfo, formFieldInfoSchema, problems);
  const [model, name] = [modelWithId(tx, form?.objectType), String(field.fieldName)];
  if (field.group && !groups.some(({ id }) => id === field.group))
    problems.push(...fault('group', 'This group belongs to another form.'));
  if (field.fieldType === 'TRANSIENT_FIELD') return [...problems, ...checkTransient(field, model)];
  if (field.transientExpression)
    problems.push(...fault('fieldType', 'Only a TRANSIENT_FIELD can have a transientExpression.'));
  if (!model) return [...problems, ...fault('form', 'Only a form with an objectType can have fields of a model.')];
  const makesTree = name === CHILDREN && form?.type === 'MASTER_DETAIL_LIST' && parentFieldOf(model);
  if (!makesTree && !sourceOf(model, name, info))
    problems.push(...fault('fieldName', noSuchField(model, name), 'unknown_field'));
  return problems;
}
