import { api, path } from '../http/api.ts';
import { useDo } from '../http/queries.ts';
import { useConfirmDelete } from '../parts/confirm-delete.ts';

/** Gives a function that asks, and then deletes the record. */
export function useDeleting(
  model: string,
  record: { id: number; label: string },
  content: string,
  onDone?: () => void,
) {
  const confirm = useConfirmDelete();
  const deleting = useDo(() => api.delete(path`/api/records/${model}/${record.id}`), { onDone });
  return () =>
    confirm({
      title: `Delete “${record.label}”?`,
      content,
      onOk: () => deleting.mutate(),
    });
}
