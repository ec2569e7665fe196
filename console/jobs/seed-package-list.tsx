import { ReloadOutlined, UploadOutlined } from '@ant-design/icons';
import { Alert, Button, Flex, Popconfirm } from 'antd';
import { useRef } from 'react';
import { useNavigate } from 'react-router';
import { api } from '../http/api.ts';
import { useMe } from '../http/models.ts';
import { useDo } from '../http/queries.ts';
import { PagedTable } from '../parts/paged-table.tsx';
import { count } from '../parts/text.tsx';
import { column, idColumn, statusColumn, timeColumn, useJobs } from './job-list.tsx';
import { type SeedPackage, sourceOf } from './seed-package.ts';

const COLUMNS = [
  idColumn<SeedPackage>('Package', '/seed-packages'),
  column<SeedPackage>('From', sourceOf),
  statusColumn<SeedPackage>(),
  column<SeedPackage>('Files', ({ files }) => count(files.length)),
  column<SeedPackage>('By', ({ createdBy }) => createdBy),
  timeColumn<SeedPackage>('Submitted', ({ submittedAt }) => submittedAt),
];

function Loaders() {
  const navigate = useNavigate();
  const picker = useRef<HTMLInputElement>(null);
  const loading = useDo(
    (zip: File | null) => api.post<SeedPackage>(zip ? '/api/seed-packages' : '/api/seed-packages/reload', zip ?? {}),
    { onDone: ({ id }) => navigate(`/seed-packages/${id}`), showsError: true },
  );
  return (
    <>
      <Flex wrap gap={8}>
        <input
          hidden
          ref={picker}
          type="file"
          accept=".zip"
          onChange={({ target }) => {
            if (target.files?.[0]) loading.mutate(target.files[0]);
            target.value = '';
          }}
        />
        <Button
          type="primary"
          icon={<UploadOutlined aria-hidden />}
          loading={loading.isPending && loading.variables !== null}
          onClick={() => picker.current?.click()}
        >
          Upload a zip
        </Button>
        <Popconfirm title="Load the server's seed folder again?" okText="Reload" onConfirm={() => loading.mutate(null)}>
          <Button icon={<ReloadOutlined aria-hidden />} loading={loading.isPending && loading.variables === null}>
            Reload the seed folder
          </Button>
        </Popconfirm>
      </Flex>
      {loading.error && <Alert type="error" showIcon title={loading.error.message} />}
    </>
  );
}

export function Component() {
  const packages = useJobs<SeedPackage>('/api/seed-packages', ({ finishedAt }) => !finishedAt);
  return (
    <>
      {useMe().data?.admin && <Loaders />}
      <PagedTable query={packages} columns={COLUMNS} empty="No seed package has been loaded yet." />
    </>
  );
}
