import { PaperClipOutlined } from '@ant-design/icons';
import { Button } from 'antd';
import { path } from '../http/api.ts';
import { download } from '../http/download.ts';
import type { Reference } from '../http/models.ts';
import { useDo } from '../http/queries.ts';

export function FileLink({ id, label }: Reference) {
  const saving = useDo(() => download(path`/api/files/${id}`), { keepsViews: true });
  return (
    <Button
      type="link"
      size="small"
      className="inline-button file-link"
      icon={<PaperClipOutlined aria-hidden />}
      loading={saving.isPending}
      onClick={() => saving.mutate()}
    >
      {label ?? `File ${id}`}
    </Button>
  );
}
