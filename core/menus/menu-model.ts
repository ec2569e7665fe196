import { type BuiltInModel, oneOf, referenceTo } from '../models/built-in.ts';

const MENU_TYPES = ['MENU_GROUP', 'FORM', 'INTERNAL_LINK', 'EXTERNAL_LINK'] as const;
export type MenuType = (typeof MENU_TYPES)[number];

export const MENU: BuiltInModel = {
  name: 'DynamicMenu',
  loadAfter: ['Role'],
  labelField: 'label',
  fields: {
    // Not unique: it is the label by default, and two groups may each have an entry with one label.
    name: 'STRING',
    // Empty for the whole tenant. With a default, a file that has NULL here as a key would not find its rows again.
    organization: referenceTo('Organization'),
    parent: referenceTo('DynamicMenu', { headerAlias: 'parentMenu' }),
    label: 'STRING',
    icon: 'STRING',
    link: 'STRING',
    type: oneOf(MENU_TYPES),
    displaySequence: 'INTEGER',
    enableRoles: 'STRING',
  },
};
