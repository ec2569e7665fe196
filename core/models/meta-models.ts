import { type BuiltInModel, flag, oneOf, referenceTo, UNIQUE_NAME } from './built-in.ts';
import { DATA_TYPE_NAMES } from './model.ts';

const DOMAIN_CLASS: BuiltInModel = {
  name: 'DomainClass',
  definesModels: true,
  labelField: 'shortName',
  fields: {
    shortName: UNIQUE_NAME,
    fullName: 'STRING',
    label: 'STRING',
    extInfo: 'JSON_STRING',
    isSystem: flag(false),
  },
};

const DOMAIN_CLASS_FIELD: BuiltInModel = {
  name: 'DomainClassField',
  definesModels: true,
  keys: [['domainClass', 'name']],
  fields: {
    domainClass: referenceTo('DomainClass', { required: true, fixed: true }),
    name: { type: 'STRING', required: true },
    label: 'STRING',
    dataType: oneOf(DATA_TYPE_NAMES, { required: true }),
    referenceDomain: referenceTo('DomainClass'),
    nullable: flag(true),
    editable: flag(true),
    defaultValue: 'STRING',
    options: 'JSON_STRING',
    extInfo: 'JSON_STRING',
  },
};

/** The models that describe models. Writing their records alters tables. */
export const META_MODELS = [DOMAIN_CLASS, DOMAIN_CLASS_FIELD];
