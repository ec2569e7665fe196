import { tableIn } from '../db/session.ts';
import { displayTypeNamed } from '../forms/display-types.ts';
import { perCatalog } from '../records/feature.ts';
import { DYNAMIC_FIELD_INSTANCE } from './dynamic-models.ts';

/** How a DynamicFieldInstance wants its field drawn. */
export interface InstanceSettings {
  /** One of `DISPLAY_TYPES`, or the instance's own text where that names none. */
  displayComponentType: string | null;
  helpText: string | null;
  display: boolean;
  displaySequence: number | null;
  extInfo: Record<string, unknown>;
}

type Stored = Omit<InstanceSettings, 'extInfo'> & { id: number; extInfo: string | null };

/** By the instance's id, which is a dynamic field's `dynamic.instance`. */
export const instanceSettings = perCatalog(async (tx): Promise<Map<number, InstanceSettings>> => {
  const { rows } = await tx.client.query<Stored>(`
    select id, "displayComponentType", "helpText", coalesce(display, true) as display, "displaySequence", "extInfo"
    from ${tableIn(tx, DYNAMIC_FIELD_INSTANCE.name)}`);
  return new Map(
    rows.map(({ id, displayComponentType: written, extInfo, ...settings }) => [
      id,
      { ...settings, displayComponentType: displayTypeNamed(written) ?? written, extInfo: JSON.parse(extInfo ?? '{}') },
    ]),
  );
});
