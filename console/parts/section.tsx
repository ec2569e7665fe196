import './section.css';
import { Card, Flex } from 'antd';
import type { ReactNode } from 'react';
import { Time } from './text.tsx';

/** A fact without a value is left out. */
export function Facts({ of }: { of: Record<string, ReactNode> }) {
  const known = Object.entries(of).filter(([, value]) => value || value === 0);
  return (
    <dl className="facts">
      {known.map(([label, value]) => (
        <div key={label}>
          <dt>{label}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}

export const timeIf = (at: string | null) => at && <Time at={at} />;

export function Section({ title, beside, children }: { title?: string; beside?: ReactNode; children: ReactNode }) {
  return (
    <Card styles={{ body: { padding: 16 } }}>
      <Flex vertical gap={12}>
        {title && (
          <Flex wrap gap={12} align="center">
            <h2 className="section-title">{title}</h2>
            {beside}
          </Flex>
        )}
        {children}
      </Flex>
    </Card>
  );
}
