import { z } from 'zod';
import { labelled, maybeText, typedAs } from './common.ts';
import { formTypeJson } from './forms.ts';

export const menuJson = z
  .object({
    ...labelled,
    icon: maybeText,
    type: z.enum(['MENU_GROUP', 'FORM', 'INTERNAL_LINK', 'EXTERNAL_LINK']),
    link: maybeText.describe('Where it leads. A group leads nowhere.'),
    form: z.object({ id: z.int(), name: z.string(), type: typedAs<string>(formTypeJson), model: maybeText }).nullable(),
    get children(): z.ZodType<object[]> {
      return z.array(menuJson);
    },
  })
  .meta({ id: 'Menu', description: 'A menu, with those below it.' });

const address = maybeText.describe('The path that downloads it.');

export const themeJson = z
  .object({
    title: maybeText,
    css: maybeText,
    logo: address,
    squareLogo: address,
    favicon: address,
    backgroundImage: address,
  })
  .meta({ id: 'Theme', description: 'A theme. Where none is active, every value is null.' });

export const settingJson = z
  .object({ key: z.string(), name: z.string(), value: maybeText, attachment: address })
  .meta({ id: 'Setting', description: 'A public setting.' });
