import { Alert, App, Button, Card, Form, Input } from 'antd';
import { api, renewLogin } from '../http/api.ts';
import { useMe } from '../http/models.ts';
import { useDo } from '../http/queries.ts';
import { Page } from '../parts/page.tsx';
import { ApiTokens } from './api-tokens.tsx';

interface Passwords {
  password: string;
  newPassword: string;
}

const REQUIRED = { required: true, message: 'Fill this in.' };

function PasswordChange() {
  const { message } = App.useApp();
  const change = useDo(
    ({ password, newPassword }: Passwords) =>
      renewLogin(() => api.post<{ token: string }>('/api/password', { password, newPassword })),
    {
      onDone: () => void message.success('Your password has been changed, and your other logins have ended.'),
      showsError: true,
      keepsViews: true,
    },
  );
  const [form] = Form.useForm<Passwords>();
  const matches = async (_: unknown, again: string) => {
    if (again !== form.getFieldValue('newPassword')) throw new Error('The two differ.');
  };
  return (
    <Card title="Password">
      <Form form={form} layout="vertical" requiredMark={false} style={{ maxWidth: 360 }} onFinish={change.mutate}>
        <Form.Item label="Current password" name="password" rules={[REQUIRED]}>
          <Input type="password" autoComplete="current-password" />
        </Form.Item>
        <Form.Item label="New password" name="newPassword" rules={[REQUIRED]}>
          <Input type="password" autoComplete="new-password" />
        </Form.Item>
        <Form.Item label="New password again" name="again" validateTrigger="onBlur" rules={[{ validator: matches }]}>
          <Input type="password" autoComplete="new-password" />
        </Form.Item>
        {change.error && <Alert showIcon type="error" title={change.error.message} style={{ marginBottom: 16 }} />}
        <Button htmlType="submit" loading={change.isPending}>
          Change password
        </Button>
      </Form>
    </Card>
  );
}

export function Account() {
  const me = useMe().data;
  return (
    <Page title="Your account" beside={me && `${me.username} in ${me.tenant}`}>
      <ApiTokens />
      <PasswordChange />
    </Page>
  );
}
