import { tableIn } from '../../db/session.ts';
import { badFile } from '../../errors.ts';
import { CONVERTER_TYPE } from '../../logic/engines.ts';
import { type Logic, logicById } from '../../logic/run-logic.ts';
import { suggestion } from '../../models/spelling.ts';
import type { Tx } from '../../records/context.ts';
import { perCatalog } from '../../records/feature.ts';
import { quoted } from '../../values/unreadable.ts';
import type { Plan } from '../plan/plan.ts';

const allLogic = perCatalog(async (tx) => {
  const { rows } = await tx.client.query<{ id: number; name: string; type: string | null }>(`
    select l.id::integer, l.name, t.name as type from ${tableIn(tx, 'DynamicLogic')} l
    left join ${tableIn(tx, 'DynamicLogicType')} t on t.id = l."logicType" order by l.name`);
  return rows;
});

/** Logic that the actor may not name gets the same answer as logic that does not exist. */
export async function converterNamed(tx: Tx, name: string, header: string): Promise<Logic> {
  const { admin } = tx.actor;
  const allowed = (await allLogic(tx)).filter(({ type }) => admin || type === CONVERTER_TYPE);
  const found = allowed.find((logic) => logic.name === name);
  if (found) return logicById(tx, found.id);
  const hint = suggestion(
    name,
    allowed.map((logic) => logic.name),
  );
  const kind = admin ? 'DynamicLogic' : `DynamicLogic of the type ${CONVERTER_TYPE}`;
  throw badFile(
    `The column ${quoted(header)} names the converter ${quoted(name)}, but no ${kind} has that name.${hint}`,
  );
}

/** Refuses the file unless all its converters can run. */
export async function checkConverters(tx: Tx, { columns }: Plan): Promise<void> {
  for (const { converter, header } of columns) if (converter) await converterNamed(tx, converter, header);
}
