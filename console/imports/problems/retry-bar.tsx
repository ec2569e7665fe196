import { CloseOutlined } from '@ant-design/icons';
import { Button, Flex, Form, Input, Modal } from 'antd';
import { useNavigate } from 'react-router';
import { api } from '../../http/api.ts';
import { useDo } from '../../http/queries.ts';
import { counted } from '../../parts/text.tsx';
import type { Import } from '../import-json.ts';
import { Refused } from '../sentences.tsx';
import { type Mends, NO_MENDS, type Replacement } from './mends.ts';

const spelt = (text: string) => (text ? `“${text}”` : 'nothing');

export function ReplaceDialog({ start, onEnd }: { start: Replacement; onEnd(replacement?: Replacement): void }) {
  const [form] = Form.useForm<Replacement>();
  return (
    <Modal
      open
      title="Replace in all rows"
      okText="Replace"
      onOk={form.submit}
      onCancel={() => onEnd()}
      afterOpenChange={() => form.focusField('to')}
    >
      <p className="as-written">
        In every row that is still to be imported, where <strong>{start.column}</strong> holds {spelt(start.from)}.
      </p>
      <Form form={form} layout="vertical" initialValues={start} onFinish={({ to }) => onEnd({ ...start, to })}>
        <Form.Item label="New value" name="to">
          <Input autoFocus autoComplete="off" />
        </Form.Item>
      </Form>
    </Modal>
  );
}

export function RetryBar({ job, mends, change }: { job: Import; mends: Mends; change(mends: Partial<Mends>): void }) {
  const navigate = useNavigate();
  const { replacements, key } = mends;
  const edits = Object.entries(mends.edits).map(([row, values]) => ({ row: Number(row), values }));
  const retry = useDo(
    () =>
      api.post<Import>(
        `/api/imports/${job.id}/retry`,
        { edits, replacements },
        { headers: { 'Idempotency-Key': key } },
      ),
    {
      showsError: true,
      onDone({ id }) {
        change(NO_MENDS);
        void navigate(`/imports/${id}`);
      },
    },
  );
  return (
    <div className="import-bar">
      <Refused error={retry.error?.message} />
      <Flex wrap gap={8} align="center">
        {edits.length > 0 && <span className="import-mend">{counted(edits.length, 'edited row')}</span>}
        {replacements.map((each) => {
          const text = `${each.column}: ${spelt(each.from)} → ${spelt(each.to)}`;
          return (
            <span key={text} className="import-mend">
              {text}
              <Button
                type="text"
                size="small"
                aria-label={`Remove ${text}`}
                icon={<CloseOutlined aria-hidden />}
                onClick={() => change({ replacements: replacements.filter((other) => other !== each) })}
              />
            </span>
          );
        })}
        {edits.length + replacements.length === 0 &&
          'Mend the marked cells, or retry as they are if the cause lay elsewhere.'}
        <Flex gap={8} flex={1} justify="end">
          {edits.length + replacements.length > 0 && <Button onClick={() => change(NO_MENDS)}>Discard changes</Button>}
          <Button type="primary" loading={retry.isPending} onClick={() => retry.mutate()}>
            Retry {counted(job.open, 'row')}
          </Button>
        </Flex>
      </Flex>
    </div>
  );
}
