import './actions.css';
import { DownOutlined, MoreOutlined } from '@ant-design/icons';
import { Button, Dropdown, Flex, type MenuProps, Tooltip } from 'antd';
import { type RefObject, useRef, useState } from 'react';
import { NamedIcon } from '../parts/named-icon.tsx';
import { type Action, type Labelled, obstacleOf, type Target, useActions } from './action.ts';
import { launch, useIsLaunched } from './launches.tsx';

type MenuItems = NonNullable<MenuProps['items']>;

/** A group's actions, or one that has no group. The server has put them in order. */
function sectionsOf(actions: Action[]) {
  const sections = Map.groupBy(actions, ({ id, group }) => (group ? `group ${group.id}` : `action ${id}`));
  return [...sections].map(([key, members]) => ({ key, members, group: members[0]?.group }));
}

function menuItems(actions: Action[], target: Target, opener: RefObject<HTMLButtonElement | null>): MenuItems {
  return actions.map((action) => {
    const note = obstacleOf(action) ?? action.helpText;
    return {
      key: action.id,
      icon: <NamedIcon name={action.icon} />,
      disabled: obstacleOf(action) !== null,
      onClick: () => {
        // The menu is about to go, and the dialog must have somewhere to give the focus back to.
        opener.current?.focus();
        launch(action, target);
      },
      label: (
        <>
          {action.label}
          {note && <small className="action-note">{note}</small>}
        </>
      ),
    };
  });
}

/** One that cannot be run still takes the focus, so that the keyboard can reach the reason. */
function ActionButton({ action, target }: { action: Action; target: Target }) {
  const { label, icon, helpText, extInfo, confirmType } = action;
  const obstacle = obstacleOf(action);
  const isLaunched = useIsLaunched(action, target);
  const hint = [!extInfo.displayLabel && label, obstacle ?? helpText].filter(Boolean).join(': ');
  return (
    <Tooltip title={hint} trigger={['hover', 'focus']}>
      <Button
        className="action-button"
        aria-label={label}
        aria-disabled={obstacle !== null}
        icon={(icon || !extInfo.displayLabel) && <NamedIcon name={icon} />}
        loading={isLaunched && confirmType === 'NO_POPUP_NO_CONFIRM'}
        onClick={() => obstacle === null && launch(action, target)}
      >
        {extInfo.displayLabel ? label : null}
      </Button>
    </Tooltip>
  );
}

function GroupMenu({ group, members, target }: { group: Labelled; members: Action[]; target: Target }) {
  const opener = useRef<HTMLButtonElement>(null);
  const items = menuItems(members, target, opener);
  const menu = { items: group.helpText ? [{ type: 'group' as const, label: group.helpText }, ...items] : items };
  return (
    <Dropdown menu={menu} trigger={['click']} autoFocus>
      <Button ref={opener} aria-haspopup="menu" icon={group.icon && <NamedIcon name={group.icon} />}>
        {group.label}
        <DownOutlined aria-hidden />
      </Button>
    </Dropdown>
  );
}

function Buttons({ target }: { target: Target }) {
  const { data, error, refetch } = useActions(target);
  if (error && !data)
    return (
      <Button danger title={error.message} onClick={() => void refetch()}>
        Load the actions again
      </Button>
    );
  if (!data) return <span role="status" aria-label="Loading the actions" />;
  if (data.items.length === 0) return null;
  return (
    <Flex wrap gap={8}>
      {sectionsOf(data.items).map(({ key, group, members }) =>
        group ? (
          <GroupMenu key={key} group={group} members={members} target={target} />
        ) : (
          members.map((action) => <ActionButton key={key} action={action} target={target} />)
        ),
      )}
    </Flex>
  );
}

/** It asks only when it is opened, or a page of rows would run each one's enable logic. */
function RowMenu({ target }: { target: Target }) {
  const [isOpen, setOpen] = useState(false);
  const opener = useRef<HTMLButtonElement>(null);
  const { data, error } = useActions(target, isOpen);
  const items = sectionsOf(data?.items ?? []).flatMap(({ key, group, members }): MenuItems => {
    const children = menuItems(members, target, opener);
    return group ? [{ key, type: 'group', label: group.label, children }] : children;
  });
  const none = { key: 'none', disabled: true, label: error?.message ?? 'No actions for this record' };
  const isReady = data !== undefined || error !== null;
  return (
    <Dropdown
      menu={{ items: items.length > 0 ? items : [none] }}
      trigger={['click']}
      open={isOpen && isReady}
      onOpenChange={setOpen}
      autoFocus
    >
      <Button
        ref={opener}
        type="text"
        size="small"
        aria-haspopup="menu"
        aria-label={`Actions for record ${target.objectIds.join(', ')}`}
        icon={<MoreOutlined aria-hidden />}
        loading={isOpen && !isReady}
      />
    </Dropdown>
  );
}

/** Without ids, the actions of the model's list. `compact` is for a row of a table. */
export function ActionBar({ compact, ...target }: Target & { compact?: boolean }) {
  return compact ? <RowMenu target={target} /> : <Buttons target={target} />;
}
