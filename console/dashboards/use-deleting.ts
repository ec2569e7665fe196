import { App } from 'antd';
import { api, path } from '../http/api.ts';
import { useDo } from '../http/queries.ts';

/** Gives a function that asks, and then deletes the record. */
export function useDeleting(
  model: string,
  record: { id: number; label: string },
  content: string,
  onDone?: () => void,
) {
  const { modal } = App.useApp();
  const deleting = useDo(() => api.delete(path`/api/records/${model}/${record.id}`), { onDone });
  return () =>
    void modal.confirm({
      title: `Delete “${record.label}”?`,
      content,
      okText: 'Delete',
      okButtonProps: { danger: true },
      onOk: () => deleting.mutate(),
    });
}
