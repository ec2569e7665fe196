import { Alert } from 'antd';

export function Warnings({ warnings }: { warnings: string[] }) {
  if (warnings.length === 0) return null;
  const lines = [...new Set(warnings)].map((text) => (
    <div key={text} className="as-written">
      {text}
    </div>
  ));
  return <Alert showIcon type="warning" title={lines} />;
}

export function Refused({ error }: { error: string | null | undefined }) {
  return error ? <Alert showIcon type="error" title={<span className="as-written">{error}</span>} /> : null;
}
