import { LeftOutlined, RightOutlined, ZoomInOutlined, ZoomOutOutlined } from '@ant-design/icons';
import { Button, Flex, Space, Typography } from 'antd';
import { useUrlState } from '../../parts/url-state.ts';
import type { GanttInfo } from '../form.ts';
import { after, DAY, HOUR, type Span, spanInWords, timeOf } from './time.ts';

const [SHORTEST, LONGEST] = [6 * HOUR, 100 * 365 * DAY];

/** The time that the chart shows: from the URL, else from the form's settings, else `usual`. */
export function useView({ viewDateStart, viewDuration }: GanttInfo, usual: Span, timeZone: string | undefined) {
  const [params, change] = useUrlState();
  const start = timeOf(params.get('start'), timeZone) ?? timeOf(viewDateStart, timeZone) ?? usual.start;
  const set = viewDuration ? after(start, viewDuration) : Math.max(usual.end, start + DAY);
  const end = timeOf(params.get('end'), timeZone) ?? set;
  const textOf = (time: number) => new Date(Math.round(time / HOUR) * HOUR).toISOString().slice(0, 16);
  const setView = (view: Span) => change({ start: textOf(view.start), end: textOf(view.end) });
  return [{ start, end: Math.max(end, start + HOUR) }, setView] as const;
}

export function ViewTools({ view, now, onChange }: { view: Span; now: number; onChange(view: Span): void }) {
  const length = view.end - view.start;
  const around = (middle: number, width = length) => onChange({ start: middle - width / 2, end: middle + width / 2 });
  const middle = view.start + length / 2;
  const tool = (label: string, Icon: typeof LeftOutlined, onClick: () => void, disabled = false) => (
    <Button aria-label={label} title={label} icon={<Icon aria-hidden />} disabled={disabled} onClick={onClick} />
  );
  return (
    <Flex wrap gap={8} align="center">
      <Space.Compact>
        {tool('Earlier', LeftOutlined, () => around(view.start))}
        <Button onClick={() => around(now)}>Today</Button>
        {tool('Later', RightOutlined, () => around(view.end))}
      </Space.Compact>
      <Space.Compact>
        {tool('Zoom out', ZoomOutOutlined, () => around(middle, length * 2), length >= LONGEST)}
        {tool('Zoom in', ZoomInOutlined, () => around(middle, length / 2), length <= SHORTEST)}
      </Space.Compact>
      <Typography.Text strong>{spanInWords(view)}</Typography.Text>
    </Flex>
  );
}
