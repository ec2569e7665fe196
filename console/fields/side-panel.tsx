import { Button, type ButtonProps, Drawer } from 'antd';
import { type ReactNode, useEffect, useState } from 'react';
import { useLocation } from 'react-router';

interface SidePanelProps {
  title: string;
  button: ButtonProps;
  width?: number;
  /** Mounted only while the panel is open. */
  children: ReactNode;
}

/** A button that opens a panel on the right. */
export function SidePanel({ title, button, width = 560, children }: SidePanelProps) {
  const [isOpen, setOpen] = useState(false);
  const { pathname } = useLocation();
  // biome-ignore lint/correctness/useExhaustiveDependencies: a link in the panel may lead to a page that keeps it mounted
  useEffect(() => setOpen(false), [pathname]);
  return (
    <>
      <Button
        type="link"
        size="small"
        className="inline-button"
        aria-haspopup="dialog"
        {...button}
        onClick={() => setOpen(true)}
      />
      <Drawer destroyOnHidden title={title} size={width} open={isOpen} onClose={() => setOpen(false)}>
        {children}
      </Drawer>
    </>
  );
}
