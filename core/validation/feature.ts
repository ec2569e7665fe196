import { type BuiltInModel, flag, referenceTo, UNIQUE_NAME } from '../models/built-in.ts';
import { modelWithId } from '../models/catalog.ts';
import type { Feature } from '../records/context.ts';
import { renewCatalog } from '../records/feature.ts';
import { follow } from '../records/parts.ts';
import { checkAgainstStored, checkBaseRules, checkCustomRule } from './check-rules.ts';
import { enforceRules } from './enforce.ts';
import { followDynamicFields, followFields, keepTablesInUse } from './follow-models.ts';

const models: BuiltInModel[] = [
  { name: 'CodeTable', fields: { name: UNIQUE_NAME } },
  {
    name: 'CodeTableValue',
    labelField: 'code',
    keys: [['codeTable', 'code']],
    fields: {
      codeTable: referenceTo('CodeTable', { required: true }),
      code: { type: 'STRING', required: true },
      label: 'STRING',
      obsolete: flag(false),
    },
  },
  {
    name: 'ValidationRule',
    labelField: 'rule',
    loadAfter: ['CodeTable', 'DynamicFieldInstance'],
    fields: {
      domainClass: referenceTo('DomainClass', { required: true }),
      fieldName: { type: 'STRING', required: true },
      rule: { type: 'STRING', required: true },
      arguments: 'JSON_STRING',
      active: flag(true),
    },
  },
];

// Renewing the catalog comes first. It makes writers take turns, so the check after it sees what the others wrote.
const behaviours: Feature['behaviours'] = {
  CodeTable: {
    async afterWrite(tx, changes) {
      await renewCatalog(tx);
      await keepTablesInUse(tx, changes);
    },
  },
  CodeTableValue: {
    derive: (record, before) => follow(record, before, 'label', 'code'),
    afterWrite: renewCatalog,
  },
  ValidationRule: {
    check(_write, after, tx) {
      // A model that does not exist is the foreign key's to refuse.
      const model = after && modelWithId(tx, after.domainClass);
      return model ? checkCustomRule(after, model, tx.tenant.timeZone) : [];
    },
    async afterWrite(tx, changes) {
      await renewCatalog(tx);
      await checkAgainstStored(tx, changes);
    },
  },
  DomainClassField: {
    check: (_write, after, tx) => (after ? checkBaseRules(after, tx.tenant.timeZone) : []),
    afterWrite: followFields,
  },
  DynamicFieldDefinition: { afterWrite: followDynamicFields },
  DynamicFieldInstance: { afterWrite: followDynamicFields },
};

export const VALIDATION: Feature = { models, behaviours, behaviourFor: enforceRules };
