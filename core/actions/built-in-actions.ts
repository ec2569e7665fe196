import { type Inputs, inputsFrom } from '../inputs/inputs.ts';
import { regenerateKeys } from '../integrations/credentials.ts';
import { INTEGRATION } from '../integrations/integration-models.ts';
import type { Values } from '../models/model.ts';
import type { Tx } from '../records/context.ts';

export const RELOAD_SEEDS = 'Reload Seed Data';
export const IMPORT_SEEDS = 'Import Seed Data Package';
export const PACKAGE_PARAMETER = 'package';

export interface BuiltInAction {
  /** The model on whose list it is offered. */
  model: string;
  /** What it must keep to work. */
  fixed: Values;
  /** What it starts with, and the tenant may change. */
  values: Values;
  inputs: Inputs;
  /** Gives the `execResult`. Absent for one that starts a seed package, which its run then waits for. */
  perform?(tx: Tx, objectIds: number[]): Promise<string>;
}

const NO_INPUTS = inputsFrom([]);
const WITHOUT_LOGIC = { coreLogic: null, isSystem: true };
const OF_SEEDS = { model: 'DomainClass', fixed: { ...WITHOUT_LOGIC, mode: 'CLASS_LEVEL', enableAsync: true } };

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

export const BUILT_IN_ACTIONS: ReadonlyMap<string, BuiltInAction> = new Map<string, BuiltInAction>([
  [
    RELOAD_SEEDS,
    {
      ...OF_SEEDS,
      values: {
        helpText: "Imports the files of the server's seed folder that have changed.",
        confirmType: 'DISPLAY_CONFIRM',
        confirmMessage: 'Seed files that have changed will overwrite the records they name.',
      },
      inputs: NO_INPUTS,
    },
  ],
  [IMPORT_SEEDS, { ...OF_SEEDS, values: { helpText: 'Imports a zip of seed files.' }, inputs: packageFile }],
  [
    'Regenerate URL',
    {
      model: INTEGRATION.name,
      fixed: { ...WITHOUT_LOGIC, mode: 'OBJECT_SINGLE_MULTIPLE', enableAsync: false },
      values: {
        helpText: 'Gives an incoming integration a new webhookKey.',
        confirmType: 'DISPLAY_CONFIRM',
        confirmMessage: 'The old URL stops working at once.',
      },
      inputs: NO_INPUTS,
      perform: regenerateKeys,
    },
  ],
]);
