import { type Inputs, inputsFrom } from '../inputs/inputs.ts';
import type { Values } from '../models/model.ts';

export const RELOAD_SEEDS = 'Reload Seed Data';
export const IMPORT_SEEDS = 'Import Seed Data Package';
export const PACKAGE_PARAMETER = 'package';

/** The model on whose list they are offered. */
export const HOME_MODEL = 'DomainClass';

/** What a built-in action must keep to work. Its label, icon and confirmation are the tenant's to change. */
export const FIXED_SETTINGS: Values = { mode: 'CLASS_LEVEL', enableAsync: true, coreLogic: null, isSystem: true };

const packageFile = inputsFrom([
  {
    id: 0,
    label: 'Seed package',
    helpText: 'A zip, as "millrace pack" makes it.',
    required: true,
    editable: true,
    multiple: false,
    extInfo: null,
    definition: { id: 0, name: PACKAGE_PARAMETER, label: null, fieldType: 'FILE', optionsJson: null, target: null },
  },
]);

/** Each has no logic, and starts a seed package that its run then waits for. */
export const BUILT_IN_ACTIONS: ReadonlyMap<string, { values: Values; inputs: Inputs }> = new Map([
  [
    RELOAD_SEEDS,
    {
      values: {
        helpText: "Imports the files of the server's seed folder that have changed.",
        confirmType: 'DISPLAY_CONFIRM',
        confirmMessage: 'Seed files that have changed will overwrite the records they name.',
      },
      inputs: inputsFrom([]),
    },
  ],
  [IMPORT_SEEDS, { values: { helpText: 'Imports a zip of seed files.' }, inputs: packageFile }],
]);
