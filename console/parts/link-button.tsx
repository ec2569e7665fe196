import { Button, type ButtonProps } from 'antd';
import { useLinkClickHandler } from 'react-router';

/** A link to a view that looks like a button. */
export function LinkButton({ to, ...button }: ButtonProps & { to: string }) {
  return <Button {...button} href={to} onClick={useLinkClickHandler<HTMLElement>(to)} />;
}
