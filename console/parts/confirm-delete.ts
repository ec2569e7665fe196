import { App } from 'antd';

/** Gives a function that asks first. Enter alone keeps the thing. */
export function useConfirmDelete() {
  const { modal } = App.useApp();
  return (question: { title: string; content?: string; onOk(): void }) =>
    void modal.confirm({
      okText: 'Delete it',
      okButtonProps: { danger: true },
      focusable: { autoFocusButton: 'cancel' },
      ...question,
    });
}
