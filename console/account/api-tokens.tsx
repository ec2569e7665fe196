import { Alert, Button, Card, Flex, Form, Input, Popconfirm, Typography } from 'antd';
import { api, type PageOf, withQuery } from '../http/api.ts';
import { useMe } from '../http/models.ts';
import { useDo, useGet } from '../http/queries.ts';
import { PagedTable, usePaging } from '../parts/paged-table.tsx';
import { Time, wallTime } from '../parts/text.tsx';

interface ApiToken {
  id: number;
  name: string;
  createdAt: string;
  expiresAt: string | null;
}

interface Terms {
  name: string;
  lastDay?: string;
}

/** On the tenant's clocks, by which the list shows it. */
function endOfDay(day: string, timeZone: string | undefined): Date {
  const inUtc = `${day}T23:59:59Z`;
  const offset = Date.parse(`${wallTime(inUtc, timeZone).replace(' ', 'T')}Z`) - Date.parse(inUtc);
  return new Date(Date.parse(inUtc) - offset);
}

export function ApiTokens() {
  const { id: user, timeZone } = useMe().data ?? {};
  const tokens = useGet<PageOf<ApiToken>>(withQuery('/api/tokens', { ...usePaging(), user }), {
    enabled: user !== undefined,
  });
  const [form] = Form.useForm<Terms>();
  const create = useDo(
    ({ name, lastDay }: Terms) =>
      api.post<{ token: string }>('/api/tokens', { name, expiresAt: lastDay ? endOfDay(lastDay, timeZone) : null }),
    { onDone: () => form.resetFields() },
  );
  const revoke = useDo((id: number) => api.delete(`/api/tokens/${id}`), { onDone: create.reset });
  return (
    <Card title="API tokens">
      <Flex vertical gap={16}>
        <Form form={form} layout="inline" requiredMark={false} style={{ rowGap: 8 }} onFinish={create.mutate}>
          <Form.Item
            label="Name"
            name="name"
            rules={[{ required: true, whitespace: true, message: 'Say what it is for.' }]}
          >
            <Input maxLength={100} />
          </Form.Item>
          <Form.Item label="Last day (optional)" name="lastDay">
            <Input type="date" />
          </Form.Item>
          <Button type="primary" htmlType="submit" loading={create.isPending}>
            Make a token
          </Button>
        </Form>
        {create.data && (
          <Alert
            showIcon
            type="success"
            title="Copy it now. It is not shown again."
            description={
              <Typography.Text code copyable>
                {create.data.token}
              </Typography.Text>
            }
          />
        )}
        <PagedTable<ApiToken>
          query={tokens}
          empty="You have no tokens. A program needs one to call the API in your name."
          columns={[
            { title: 'Name', dataIndex: 'name' },
            { title: 'Made', render: (_, { createdAt }) => <Time at={createdAt} /> },
            { title: 'Expires', render: (_, { expiresAt }) => (expiresAt ? <Time at={expiresAt} /> : 'Never') },
            {
              title: 'Revoke',
              render: (_, { id, name }) => (
                <Popconfirm
                  title="Programs that use it stop working."
                  okText="Revoke it"
                  okButtonProps={{ danger: true, autoFocus: true }}
                  onConfirm={() => revoke.mutate(id)}
                >
                  <Button size="small" danger aria-label={`Revoke ${name}`}>
                    Revoke
                  </Button>
                </Popconfirm>
              ),
            },
          ]}
        />
      </Flex>
    </Card>
  );
}
