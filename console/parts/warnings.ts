import { App } from 'antd';
import type { StoredRecord } from '../http/models.ts';

/** Gives a function that shows what hooks warned of in the answer to a write. */
export function useShowWarnings() {
  const { message } = App.useApp();
  return (answer: Partial<StoredRecord> | undefined) => {
    for (const warning of answer?.['@warnings'] ?? []) void message.warning(warning, 8);
  };
}
