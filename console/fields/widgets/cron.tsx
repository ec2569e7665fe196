import { useQuery } from '@tanstack/react-query';
import { Flex, Input } from 'antd';
import type { Control, Shown } from '../control.ts';
import { textOf } from '../values.ts';
import { asTyped } from './plain.tsx';

/** The schedule in words. Nothing while that loads, or where there is no schedule. */
function useMeaning(expression: string): string | undefined {
  const { data: cron } = useQuery({
    queryKey: ['cron'],
    queryFn: async () => (await import('cronstrue')).default,
    staleTime: 'static',
  });
  try {
    return expression.trim() ? cron?.toString(expression, { use24HourTimeFormat: true }) : undefined;
  } catch {
    return 'This is not a cron expression.';
  }
}

export function CronValue({ value }: Shown) {
  const expression = textOf(value);
  return (
    <span>
      <code className="identifier cron">{expression}</code> <span className="quiet">{useMeaning(expression)}</span>
    </span>
  );
}

export function CronInput(control: Control) {
  return (
    <Flex wrap gap="4px 8px" align="center">
      <Input {...asTyped(control)} className="short-input identifier" spellCheck={false} placeholder="0 9 * * 1-5" />
      <span className="quiet" aria-live="polite">
        {useMeaning(textOf(control.value))}
      </span>
    </Flex>
  );
}
