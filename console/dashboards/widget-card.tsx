import { LoadingOutlined, SettingOutlined } from '@ant-design/icons';
import { Button, Dropdown, Modal } from 'antd';
import { type CSSProperties, useId, useState } from 'react';
import { type Dashboard, useMayEdit, useWidgetData, WIDGET, type Widget } from './dashboard.ts';
import { LogicDialog, WidgetDialog } from './dialogs.tsx';
import { useDeleting } from './use-deleting.ts';
import { WidgetBody } from './widgets/widget-body.tsx';

/** Up to this width, two widgets fit side by side on a phone. */
const SMALL_COLUMNS = 6;

export function WidgetCard({ dashboard, widget }: { dashboard: Dashboard; widget: Widget }) {
  const heading = useId();
  const query = useWidgetData(dashboard, widget);
  const [isRefreshing, setRefreshing] = useState(false);
  const [dialog, setDialog] = useState<'large' | 'settings' | 'logic'>();
  const close = () => setDialog(undefined);
  const askToDelete = useDeleting(WIDGET, widget, 'Its logic stays.');
  const refresh = async () => {
    setRefreshing(true);
    await query.refetch();
    setRefreshing(false);
  };
  const forAll = [
    { key: 'refresh', label: 'Refresh', onClick: refresh },
    { key: 'large', label: 'Enlarge', onClick: () => setDialog('large') },
  ];
  const forEditors = [
    { key: 'line', type: 'divider' as const },
    { key: 'settings', label: 'Edit settings', onClick: () => setDialog('settings') },
    { key: 'logic', label: 'Edit core logic', onClick: () => setDialog('logic') },
    { key: 'delete', label: 'Delete', danger: true, onClick: askToDelete },
  ];
  const items = useMayEdit() ? [...forAll, ...forEditors] : forAll;
  return (
    <section
      aria-labelledby={heading}
      aria-busy={isRefreshing}
      className={widget.col <= SMALL_COLUMNS ? 'widget small' : 'widget'}
      style={{ '--col': widget.col } as CSSProperties}
    >
      <header>
        <h2 id={heading}>{widget.label}</h2>
        <Dropdown menu={{ items }} trigger={['click']} placement="bottomRight" autoFocus>
          <Button
            type="text"
            size="small"
            className="gear"
            aria-label={`Menu of ${widget.label}`}
            icon={isRefreshing ? <LoadingOutlined aria-hidden /> : <SettingOutlined aria-hidden />}
          />
        </Dropdown>
      </header>
      {widget.description && <p className="widget-description">{widget.description}</p>}
      <WidgetBody query={query} />
      {dialog === 'large' && (
        <Modal open centered title={widget.label} width={1200} footer={null} onCancel={close}>
          {widget.description && <p className="widget-description">{widget.description}</p>}
          <WidgetBody query={query} isLarge />
        </Modal>
      )}
      {dialog === 'settings' && <WidgetDialog dashboard={dashboard} id={widget.id} onClose={close} />}
      {dialog === 'logic' && <LogicDialog widget={widget} onClose={close} />}
    </section>
  );
}
