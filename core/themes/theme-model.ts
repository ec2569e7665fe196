import { type BuiltInModel, flag, referenceTo, UNIQUE_NAME } from '../models/built-in.ts';

export const THEME_IMAGES = ['logo', 'squareLogo', 'favicon', 'backgroundImage'] as const;
export type ThemeImage = (typeof THEME_IMAGES)[number];

export const THEME: BuiltInModel = {
  name: 'DynamicTheme',
  fields: {
    name: UNIQUE_NAME,
    // Empty for the whole tenant. With a default, a file that has NULL here as a key would not find its rows again.
    organization: referenceTo('Organization'),
    description: 'STRING',
    active: flag(true),
    title: 'STRING',
    css: 'STRING',
    ...Object.fromEntries(THEME_IMAGES.map((image) => [image, 'FILE'])),
  },
};
