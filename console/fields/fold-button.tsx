import { Button } from 'antd';

interface FoldButtonProps {
  isOpen: boolean;
  onChange(isOpen: boolean): void;
  children: string;
}

export function FoldButton({ isOpen, onChange, children }: FoldButtonProps) {
  return (
    <Button type="link" size="small" className="inline-button" aria-expanded={isOpen} onClick={() => onChange(!isOpen)}>
      {children}
    </Button>
  );
}
