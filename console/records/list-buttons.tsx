import { CloudUploadOutlined, DownloadOutlined, PlusOutlined } from '@ant-design/icons';
import { Button, Dropdown } from 'antd';
import { ActionBar } from '../actions/action-bar.tsx';
import { useRecordPath } from '../forms/origin.ts';
import type { Showing } from '../forms/with-form.tsx';
import { path, withQuery } from '../http/api.ts';
import { download } from '../http/download.ts';
import { useDo } from '../http/queries.ts';
import { LinkButton } from '../parts/link-button.tsx';

const FORMATS = [
  { key: 'csv', label: 'CSV' },
  { key: 'xlsx', label: 'Excel workbook' },
];

/** `selection` tells which records an export holds. */
export function ListButtons({ model, form, selection }: Showing & { selection?: object }) {
  const { name, rights } = model;
  const pathOf = useRecordPath(model);
  const exporting = useDo(
    (format: string) => download(path`/api/records/${name}/export`, { body: { form: form.id, ...selection, format } }),
    { keepsViews: true },
  );
  return (
    <>
      <ActionBar model={name} objectIds={[]} />
      {form.exportEnable && (
        <Dropdown autoFocus trigger={['click']} menu={{ items: FORMATS, onClick: ({ key }) => exporting.mutate(key) }}>
          <Button icon={<DownloadOutlined aria-hidden />} loading={exporting.isPending}>
            Export
          </Button>
        </Dropdown>
      )}
      {form.importEnable && (rights.create || rights.update || rights.delete) && (
        <LinkButton icon={<CloudUploadOutlined aria-hidden />} to={withQuery('/import', { model: name })}>
          Import
        </LinkButton>
      )}
      {rights.create && (
        <LinkButton
          type="primary"
          icon={<PlusOutlined aria-hidden />}
          to={pathOf('new', { form: form.extInfo.createFormName })}
        >
          New
        </LinkButton>
      )}
    </>
  );
}
