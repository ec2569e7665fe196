import type { BuiltInModel } from '../models/built-in.ts';
import type { Feature } from '../records/context.ts';

const MENU: BuiltInModel = { name: 'DynamicMenu', fields: { name: 'STRING', label: 'STRING' } };

export const MENUS: Feature = { models: [MENU] };
