import { DownloadOutlined } from '@ant-design/icons';
import { Button, Popconfirm } from 'antd';
import { useEffect, useState } from 'react';
import { useNavigate } from 'react-router';
import { api } from '../../http/api.ts';
import { download } from '../../http/download.ts';
import { useDo } from '../../http/queries.ts';
import type { Import } from '../import-json.ts';
import { dropDraft, loadDraft } from '../start/draft.ts';

export function PreviewButtons({ job, owner }: { job: Import; owner: string }) {
  const navigate = useNavigate();
  const [hasDraft, setHasDraft] = useState(false);
  useEffect(() => void loadDraft(owner).then((draft) => setHasDraft(draft?.preview === job.id)), [owner, job.id]);
  const commit = useDo(async () => {
    const { id } = await api.post<Import>(`/api/imports/${job.id}/commit`);
    if (hasDraft) await dropDraft(owner);
    await navigate(`/imports/${id}`);
  });
  return (
    <>
      {hasDraft && <Button onClick={() => navigate('/import')}>Change the mapping</Button>}
      {job.fileKept && !job.error && (
        <Button type="primary" loading={commit.isPending} onClick={() => commit.mutate()}>
          Import
        </Button>
      )}
    </>
  );
}

export function UndoButton({ job, retries }: { job: Import; retries: number[] }) {
  const navigate = useNavigate();
  const undo = useDo(() => api.post<Import>(`/api/imports/${job.id}/undo`), {
    onDone: ({ id }) => navigate(`/imports/${id}`),
  });
  return (
    <Popconfirm
      title={`Undo import ${job.id}?`}
      description={
        <div className="import-question">
          The records that it created are removed, and those that it changed or deleted are restored. Records that have
          changed since are left alone.
          {retries.length > 0 && (
            <p>
              <strong>What its retries wrote stays. Undo import {retries.join(', ')} too.</strong>
            </p>
          )}
        </div>
      }
      placement="bottomRight"
      okText="Undo the import"
      okButtonProps={{ danger: true }}
      cancelText="Keep it"
      onConfirm={() => undo.mutate()}
    >
      <Button loading={undo.isPending}>Undo</Button>
    </Popconfirm>
  );
}

export function FailedRowsButton({ job }: { job: Import }) {
  const saving = useDo(() => download(`/api/imports/${job.id}/failed.csv`), { keepsViews: true });
  return (
    <Button icon={<DownloadOutlined aria-hidden />} loading={saving.isPending} onClick={() => saving.mutate()}>
      Download failed rows
    </Button>
  );
}
