import { type Addressed, isOfferedTo } from '../access/audience.ts';
import { tableIn } from '../db/session.ts';
import { Refusal } from '../errors.ts';
import { wizardInfoSchema } from '../forms/form-info.ts';
import { FORM } from '../forms/form-models.ts';
import { findNamed } from '../models/spelling.ts';
import type { Tx } from '../records/context.ts';
import { perCatalog } from '../records/feature.ts';
import { quoted } from '../values/unreadable.ts';
import { WIZARD_STEP } from './wizard-models.ts';

interface Shown {
  id: number;
  name: string;
  label: string;
  description: string | null;
}

/** A DynamicFormWizardStep record. */
export interface Step extends Shown {
  icon: string | null;
  displaySequence: number | null;
  coreLogic: number | null;
}

/** A DynamicForm record, with its steps in order. */
export interface Wizard extends Shown, Addressed {
  type: string;
  extInfo: string | null;
  steps: Step[];
}

const allWizards = perCatalog(async (tx) => {
  const { rows } = await tx.client.query<Wizard>(`
    select f.*, to_json(array(
      select s from ${tableIn(tx, WIZARD_STEP.name)} s where s.form = f.id order by s."displaySequence", s.id
    )) as steps
    from ${tableIn(tx, FORM.name)} f where type = 'WIZARD' order by id`);
  return rows;
});

export async function findWizard(tx: Tx, id: number): Promise<Wizard | undefined> {
  return (await allWizards(tx)).find((wizard) => wizard.id === id);
}

/** Those that the actor can start. */
export async function offeredWizards(tx: Tx): Promise<Wizard[]> {
  return (await allWizards(tx)).filter((wizard) => wizard.steps.length > 0 && isOfferedTo(tx.actor, wizard));
}

export function demandOffered({ actor }: Tx, wizard: Wizard): void {
  if (isOfferedTo(actor, wizard)) return;
  const message = `You may not use the wizard ${quoted(wizard.name)}. It is for other roles or another organization.`;
  throw new Refusal('forbidden', 'forbidden', message);
}

export async function wizardNamed(tx: Tx, name: string): Promise<Wizard> {
  const wizard = findNamed(await allWizards(tx), name);
  if (!wizard) throw new Refusal('missing', 'wizard_not_found', `There is no wizard named ${quoted(name)}.`);
  demandOffered(tx, wizard);
  return wizard;
}

export function infoOf({ extInfo }: Wizard) {
  return wizardInfoSchema.parse(JSON.parse(extInfo ?? '{}'));
}

export function stepToJson({ id, name, label, description, icon, displaySequence }: Step) {
  return { id, name, label, description, icon, displaySequence };
}

export function wizardToJson(wizard: Wizard) {
  const { id, name, label, description } = wizard;
  const extInfo = infoOf(wizard);
  return { id, name, label, description, direction: extInfo.direction, extInfo };
}
