import { AppstoreOutlined, ReloadOutlined, SearchOutlined, TableOutlined } from '@ant-design/icons';
import { Button, Flex, Space, Switch } from 'antd';
import { type Form, startsWithCards } from '../forms/form.ts';
import { useUrlState } from '../parts/url-state.ts';

/** How a list is shown. The URL overrules what its form starts with. */
export function useListView(form: Form, opensFinder: boolean) {
  const [params, change] = useUrlState();
  const setting = (name: string, usual: boolean) => ({
    isOn: params.has(name) ? params.get(name) === 'on' : usual,
    set: (isOn: boolean) => change({ [name]: isOn === usual ? null : isOn ? 'on' : 'off' }),
  });
  const { dataRefreshMode: mode = 'disable' } = form.extInfo;
  return {
    cards: setting('cards', startsWithCards(form)),
    finder: setting('finder', opensFinder),
    live: mode === 'auto' || mode === 'realtime' ? setting('live', mode === 'realtime') : undefined,
    refreshes: mode !== 'disable',
  };
}

interface ViewToolsProps {
  view: ReturnType<typeof useListView>;
  hasFinder: boolean;
  refresh(): void;
}

export function ViewTools({ view: { cards, finder, live, refreshes }, hasFinder, refresh }: ViewToolsProps) {
  const layout = (label: string, isCards: boolean, Icon: typeof TableOutlined) => (
    <Button
      aria-label={label}
      title={label}
      aria-pressed={cards.isOn === isCards}
      color={cards.isOn === isCards ? 'primary' : 'default'}
      variant="outlined"
      icon={<Icon aria-hidden />}
      onClick={() => cards.set(isCards)}
    />
  );
  return (
    <Flex wrap gap={8} align="center">
      {live && (
        <Flex component="label" gap={6} align="center">
          <Switch size="small" checked={live.isOn} onChange={live.set} />
          Live
        </Flex>
      )}
      {refreshes && !live?.isOn && (
        <Button aria-label="Refresh" title="Refresh" icon={<ReloadOutlined aria-hidden />} onClick={refresh} />
      )}
      {hasFinder && (
        <Button
          aria-expanded={finder.isOn}
          icon={<SearchOutlined aria-hidden />}
          onClick={() => finder.set(!finder.isOn)}
        >
          Detailed search
        </Button>
      )}
      <Space.Compact>
        {layout('Show a table', false, TableOutlined)}
        {layout('Show cards', true, AppstoreOutlined)}
      </Space.Compact>
    </Flex>
  );
}
