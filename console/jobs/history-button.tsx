import { ExportOutlined } from '@ant-design/icons';
import { Button } from 'antd';

/** Opens a job's workflow in Temporal's UI. The server gives the link to administrators only. */
export function HistoryButton({ of: job }: { of: { history: string | null } | undefined }) {
  if (!job?.history) return null;
  return (
    <Button href={job.history} target="_blank" rel="noreferrer" icon={<ExportOutlined aria-hidden />}>
      Temporal history
    </Button>
  );
}
