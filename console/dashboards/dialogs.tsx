import { App, Modal } from 'antd';
import { type ReactNode, useRef } from 'react';
import { useNavigate } from 'react-router';
import { api, path } from '../http/api.ts';
import type { Reference } from '../http/models.ts';
import { useRecordOnce } from '../http/record-once.ts';
import { Loaded } from '../parts/page.tsx';
import { type Dashboard, FORM, WIDGET, type Widget } from './dashboard.ts';
import { DialogForm } from './dialog-form.tsx';
import { WIDGET_TYPES } from './widgets/widget-types.ts';

const NAME = { helpText: 'It cannot be changed later.' };
const LABEL = { helpText: 'If left empty: the name' };

const DASHBOARD_FIELDS = {
  name: NAME,
  label: LABEL,
  organization: { helpText: 'If left empty: the whole tenant' },
  enableRoles: { label: 'Roles', helpText: 'With commas between. If left empty: everyone' },
  description: {},
  extInfo: { label: 'Settings', helpText: '{"refreshInterval": 60} refreshes the widgets every 60 seconds.' },
};

const WIDGET_FIELDS = {
  name: NAME,
  label: LABEL,
  type: { options: Object.entries(WIDGET_TYPES).map(([value, { label }]) => ({ value, label })) },
  form: { label: 'Dashboard' },
  coreLogic: { helpText: 'Or write it later, from the menu of the widget.' },
  enableLogic: { helpText: 'If left empty, the widget is always shown.' },
  displaySequence: {},
  description: {},
  options: { helpText: '"position.col" is the width, from 1 to 24. "config" holds the properties to draw it with.' },
};

const LOGIC_FIELDS = {
  name: {},
  code: {
    displayComponentType: 'CODE',
    helpText:
      "It reads with the viewer's rights, and returns the widget's properties, such as { data: […] }. A change applies to every widget that has this logic.",
  },
};

interface Closing {
  onClose(): void;
}

/** A click beside it does not close it, since that would lose what was typed. */
function Dialog({ title, onClose, children }: Closing & { title: string; children: ReactNode }) {
  const { modal } = App.useApp();
  const wasTypedIn = useRef(false);
  const noteTyping = () => {
    wasTypedIn.current = true;
  };
  const leave = () =>
    wasTypedIn.current
      ? modal.confirm({ title: 'Close without saving?', okText: 'Close', cancelText: 'Stay', onOk: onClose })
      : onClose();
  return (
    <Modal open title={title} width={720} style={{ top: 32 }} footer={null} mask={{ closable: false }} onCancel={leave}>
      <div onInput={noteTyping}>{children}</div>
    </Modal>
  );
}

export function DashboardDialog({ id, onClose }: Closing & { id?: number }) {
  const navigate = useNavigate();
  return (
    <Dialog title={id ? 'Edit dashboard' : 'New dashboard'} onClose={onClose}>
      <DialogForm
        model={FORM}
        id={id}
        fields={DASHBOARD_FIELDS}
        starting={{ type: 'DASHBOARD' }}
        onCreated={(created) => navigate(`/dashboards/${created.id}`)}
        onClose={onClose}
      />
    </Dialog>
  );
}

export function WidgetDialog({ dashboard, id, onClose }: Closing & { dashboard: Dashboard; id?: number }) {
  const sequences = dashboard.widgets.map(({ displaySequence }) => displaySequence);
  const starting = {
    form: { id: dashboard.id, label: dashboard.label },
    // Widgets without a number come last, in the order of their making.
    displaySequence: sequences.includes(null) ? null : Math.max(0, ...sequences.map(Number)) + 10,
    options: '{"position": {"col": 12}, "config": {}}',
  };
  return (
    <Dialog title={id ? 'Edit widget' : 'New widget'} onClose={onClose}>
      <DialogForm model={WIDGET} id={id} fields={WIDGET_FIELDS} starting={starting} onClose={onClose} />
    </Dialog>
  );
}

/** A widget that has no core logic gets a new one. */
export function LogicDialog({ widget, onClose }: Closing & { widget: Widget }) {
  return (
    <Dialog title={`Core logic of ${widget.label}`} onClose={onClose}>
      <Loaded query={useRecordOnce(path`/api/records/${WIDGET}/${widget.id}`)}>
        {({ coreLogic }) => (
          <DialogForm
            model="DynamicLogic"
            id={(coreLogic as Reference | null)?.id}
            fields={LOGIC_FIELDS}
            starting={{ name: `${widget.name} widget` }}
            onCreated={({ id }) => api.patch(path`/api/records/${WIDGET}/${widget.id}`, { coreLogic: id })}
            onClose={onClose}
          />
        )}
      </Loaded>
    </Dialog>
  );
}
