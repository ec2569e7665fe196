import { CloudUploadOutlined, DownloadOutlined, PlusOutlined } from '@ant-design/icons';
import { Button, Dropdown } from 'antd';
import { ActionBar } from '../actions/action-bar.tsx';
import type { Form } from '../forms/form.ts';
import { useRecordPath } from '../forms/origin.ts';
import { path, withQuery } from '../http/api.ts';
import { download } from '../http/download.ts';
import type { Model } from '../http/models.ts';
import { useDo } from '../http/queries.ts';
import { LinkButton } from '../parts/link-button.tsx';

const FORMATS = [
  { key: 'csv', label: 'CSV' },
  { key: 'xlsx', label: 'Excel workbook' },
];

/** Each of the forms must allow an import or an export. `selection` tells which records an export holds. */
export function ListButtons({ model, forms, selection }: { model: Model; forms: Form[]; selection?: object }) {
  const { name, rights } = model;
  const pathOf = useRecordPath(model);
  const exporting = useDo(
    (format: string) =>
      download(path`/api/records/${name}/export`, { body: { form: forms.map(({ id }) => id), ...selection, format } }),
    { keepsViews: true },
  );
  return (
    <>
      <ActionBar model={name} objectIds={[]} />
      {forms.every(({ exportEnable }) => exportEnable) && (
        <Dropdown autoFocus trigger={['click']} menu={{ items: FORMATS, onClick: ({ key }) => exporting.mutate(key) }}>
          <Button icon={<DownloadOutlined aria-hidden />} loading={exporting.isPending}>
            Export
          </Button>
        </Dropdown>
      )}
      {forms.every(({ importEnable }) => importEnable) && (rights.create || rights.update || rights.delete) && (
        <LinkButton icon={<CloudUploadOutlined aria-hidden />} to={withQuery('/import', { model: name })}>
          Import
        </LinkButton>
      )}
      {rights.create && (
        <LinkButton
          type="primary"
          icon={<PlusOutlined aria-hidden />}
          to={pathOf('new', { form: forms.findLast(({ extInfo }) => extInfo.createFormName)?.extInfo.createFormName })}
        >
          New
        </LinkButton>
      )}
    </>
  );
}
