import { MenuOutlined, MoonOutlined, SunOutlined, UserOutlined } from '@ant-design/icons';
import { Button, Drawer, Dropdown, Flex, Grid, Layout } from 'antd';
import { Fragment, useEffect, useRef, useState } from 'react';
import { Link, Outlet, useLocation, useNavigate, useRouteError } from 'react-router';
import { Login } from '../account/login.tsx';
import { Launches } from '../actions/launches.tsx';
import { ApiError, api } from '../http/api.ts';
import { useMe } from '../http/models.ts';
import { token } from '../http/stored.ts';
import { forgetUnsentWork } from '../imports/kept.ts';
import { InboxBell } from '../inbox/inbox-bell.tsx';
import { Failure } from '../parts/page.tsx';
import { Brand, ThemeStyle } from './branding.tsx';
import { Navigation } from './navigation.tsx';
import { chosenScheme, useIsDark } from './theme.tsx';

function AccountMenu() {
  const navigate = useNavigate();
  const logOut = () =>
    api
      .post('/api/logout')
      .catch(() => {})
      .finally(() => {
        forgetUnsentWork();
        token.set(null);
      });
  const items = [
    { key: 'account', label: 'Password and API tokens', onClick: () => navigate('/account') },
    { key: 'out', label: 'Log out', onClick: logOut },
  ];
  return (
    <Dropdown menu={{ items }} trigger={['click']} autoFocus>
      <Button type="text" icon={<UserOutlined aria-hidden />}>
        {useMe().data?.username ?? 'Account'}
      </Button>
    </Dropdown>
  );
}

function Inside() {
  const isWide = Grid.useBreakpoint().lg ?? innerWidth >= 992;
  const [isMenuOpen, setMenuOpen] = useState(false);
  const isDark = useIsDark();
  const main = useRef<HTMLElement>(null);
  const { pathname } = useLocation();
  // biome-ignore lint/correctness/useExhaustiveDependencies: a new view starts at its top, for the keyboard too
  useEffect(() => {
    scrollTo(0, 0);
    if (document.activeElement?.closest('nav') || document.activeElement === document.body)
      main.current?.focus({ preventScroll: true });
  }, [pathname]);
  return (
    <Layout className="frame">
      <header className="top-bar">
        <Button className="skip-link" onClick={() => main.current?.focus()}>
          Skip to the content
        </Button>
        {!isWide && (
          <Button type="text" aria-label="Menu" icon={<MenuOutlined aria-hidden />} onClick={() => setMenuOpen(true)} />
        )}
        <Link to="/" className="brand">
          <Brand isWide={isWide} />
        </Link>
        <InboxBell />
        <Button
          type="text"
          aria-label={isDark ? 'Use light colours' : 'Use dark colours'}
          icon={isDark ? <SunOutlined aria-hidden /> : <MoonOutlined aria-hidden />}
          onClick={() => chosenScheme.set(isDark ? 'light' : 'dark')}
        />
        <AccountMenu />
      </header>
      <Flex flex={1}>
        {isWide ? (
          <div className="side">
            <Navigation />
          </div>
        ) : (
          <Drawer
            title="Menu"
            placement="left"
            size={260}
            open={isMenuOpen}
            onClose={() => setMenuOpen(false)}
            styles={{ body: { padding: 0 } }}
          >
            <Navigation onGo={() => setMenuOpen(false)} />
          </Drawer>
        )}
        <main ref={main} tabIndex={-1}>
          <Outlet />
        </main>
      </Flex>
      <Launches />
    </Layout>
  );
}

/** The login takes the place of any view, so that view's URL is still there afterwards. */
export function Frame() {
  const login = token.useValue();
  return (
    <Fragment key={login}>
      <ThemeStyle />
      {login ? <Inside /> : <Login />}
    </Fragment>
  );
}

export function NoSuchView() {
  return <Failure error={new ApiError(404, { detail: 'The console has no page at this address.' })} />;
}

/** After an upgrade, the parts that an open tab asks for are gone. */
export function Broken() {
  const error = useRouteError();
  return (
    <Failure
      error={error instanceof Error ? error : new Error('The console met an error.')}
      retry={() => location.reload()}
    />
  );
}
