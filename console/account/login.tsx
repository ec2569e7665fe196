import { Alert, Button, Card, Flex, Form, Input, Typography } from 'antd';
import { useState } from 'react';
import { ApiError, api } from '../http/api.ts';
import { useDo } from '../http/queries.ts';
import { token } from '../http/stored.ts';
import { lastTenant, TabTitle, useBranding, useNamedTenant } from '../shell/branding.tsx';

interface Credentials {
  username: string;
  password: string;
  tenant?: string;
  newPassword?: string;
}

const REQUIRED = [{ required: true, message: 'Fill this in.' }];

/** It asks for a tenant or a new password once the server has said that it needs one. */
export function Login() {
  const named = useNamedTenant();
  const { isPending, title, logo, squareLogo, backgroundImage } = useBranding();
  const [codes, setCodes] = useState<string[]>([]);
  const login = useDo(
    async ({ tenant, ...given }: Credentials) => {
      try {
        const url = given.newPassword ? '/api/password' : '/api/login';
        const answer = await api.post<{ token: string }>(url, { ...given, tenant: tenant || undefined });
        lastTenant.set(tenant || null);
        return answer;
      } catch (error) {
        if (error instanceof ApiError) setCodes((before) => [...before, error.code]);
        throw error;
      }
    },
    { onDone: (answer) => token.set(answer.token), showsError: true, keepsViews: true },
  );
  // It is one user's password that has expired, and another must not be made to change theirs.
  const onEdit = (edited: Partial<Credentials>) => {
    if ('username' in edited || 'tenant' in edited) setCodes(codes.filter((each) => each !== 'password_expired'));
  };
  const code = login.error instanceof ApiError ? login.error.code : '';
  const hint = {
    tenant_required: 'Enter your tenant too.',
    password_expired: 'Your password has expired. Choose a new one.',
  }[code];
  return (
    <main className="login" style={backgroundImage ? { backgroundImage: `url("${backgroundImage}")` } : undefined}>
      <TabTitle of="Log in" />
      <Card>
        <Flex vertical gap={20}>
          {logo && <img src={logo} alt="" className="wide-logo" />}
          <Flex gap={12} align="center" className={isPending ? 'not-yet' : undefined}>
            {!logo && <img src={squareLogo} alt="" width={32} height={32} />}
            <Typography.Title className="page-title">Log in to {title}</Typography.Title>
          </Flex>
          {login.error && <Alert showIcon type={hint ? 'info' : 'error'} title={hint ?? login.error.message} />}
          <Form<Credentials> layout="vertical" requiredMark={false} onFinish={login.mutate} onValuesChange={onEdit}>
            <Form.Item label="Username" name="username" rules={REQUIRED}>
              <Input autoFocus autoComplete="username" autoCapitalize="none" />
            </Form.Item>
            <Form.Item label="Password" name="password" rules={REQUIRED}>
              <Input type="password" autoComplete="current-password" />
            </Form.Item>
            {(named || codes.includes('tenant_required')) && (
              <Form.Item label="Tenant" name="tenant" initialValue={named} rules={named ? [] : REQUIRED}>
                <Input autoFocus={!named} autoCapitalize="none" />
              </Form.Item>
            )}
            {codes.includes('password_expired') && (
              <Form.Item label="New password" name="newPassword" rules={REQUIRED}>
                <Input autoFocus type="password" autoComplete="new-password" />
              </Form.Item>
            )}
            <Button block type="primary" htmlType="submit" loading={login.isPending}>
              Log in
            </Button>
          </Form>
        </Flex>
      </Card>
    </main>
  );
}
