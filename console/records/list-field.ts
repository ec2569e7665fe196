import type { Showing } from '../forms/with-form.tsx';
import type { Field, Owner, Reference } from '../http/models.ts';

/** The conditions that the records of a list field, or the one of a reference, meet. */
export function membersOf({ mappedBy }: Field, value: unknown, owner: Owner | undefined): object {
  if (mappedBy && owner?.record.id) return { [mappedBy]: owner.record.id };
  const ids = [value ?? []].flat().map((each) => (typeof each === 'number' ? each : (each as Reference).id));
  // No record has the id 0.
  return { id: [0, ...ids.filter(Boolean)] };
}

const isSubTable = ({ displayComponentType }: Field) => displayComponentType === 'SUB_TABLE';

/** The form that shows the records of a list field. */
export function formOfList(field: Field) {
  const type = isSubTable(field) ? 'SUB_TABLE_LIST' : 'RELATED_DETAIL_LIST';
  return { model: field.model ?? '', type, name: field.extInfo?.displayForm as string | undefined };
}

export function sortOfList(field: Field, { model }: Showing): string | undefined {
  const { sortBy } = (field.extInfo?.subTable ?? {}) as { sortBy?: string };
  return sortBy ?? model.fields.find(({ name }) => isSubTable(field) && name === 'displaySequence')?.name;
}
