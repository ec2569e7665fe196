import { Button, Card, Flex, Popconfirm, Progress, Typography } from 'antd';
import { useState } from 'react';
import { api } from '../../http/api.ts';
import { useDo } from '../../http/queries.ts';
import { count, counted } from '../../parts/text.tsx';
import type { Import } from '../import-json.ts';

const WINDOW_MILLISECONDS = 10_000;

/** Rows a second, of late. The average since the start would count the pauses too. */
function useRate(done: number, isRunning: boolean): number | undefined {
  const [samples, setSamples] = useState<{ at: number; done: number }[]>([]);
  const [first, last] = [samples[0], samples.at(-1)];
  if (!isRunning && last) setSamples([]);
  if (isRunning && last?.done !== done) {
    const at = performance.now();
    const recent = samples.filter((each) => each.done < done && (each === last || at - each.at < WINDOW_MILLISECONDS));
    setSamples([...recent, { at, done }]);
  }
  return first && last && last.at > first.at ? (1000 * (last.done - first.done)) / (last.at - first.at) : undefined;
}

function timeLeft(seconds: number): string {
  if (seconds < 90) return counted(Math.ceil(seconds), 'second');
  return seconds < 5400 ? counted(Math.round(seconds / 60), 'minute') : counted(Math.round(seconds / 3600), 'hour');
}

export function Running({ job, maySteer }: { job: Import; maySteer: boolean }) {
  const { total } = job.counts;
  const done = Math.round(job.progress * total);
  const isPaused = job.status === 'PAUSED';
  const rate = useRate(done, job.status === 'RUNNING');
  const steer = useDo((control: string) => api.post(`/api/imports/${job.id}/${control}`));
  const isWhole = job.dryRun || job.options.atomic;
  const facts = [
    total > 0 ? `${count(done)} of ${counted(total, 'row')}` : 'Waiting for the file to be checked',
    rate && `${counted(Math.ceil(rate), 'row')} a second`,
    rate && `about ${timeLeft((total - done) / rate)} left`,
  ];
  return (
    <Card>
      <Progress
        aria-label="Progress"
        percent={Math.floor(job.progress * 100)}
        status={isPaused ? 'normal' : 'active'}
      />
      <Flex wrap gap={8} align="center" justify="space-between" className="import-steering">
        <Typography.Text>{facts.filter(Boolean).join(' · ')}</Typography.Text>
        {maySteer && (
          <Flex gap={8}>
            {!isWhole && (
              <Button
                type={isPaused ? 'primary' : 'default'}
                loading={steer.isPending}
                onClick={() => steer.mutate(isPaused ? 'resume' : 'pause')}
              >
                {isPaused ? 'Resume' : 'Pause'}
              </Button>
            )}
            <Popconfirm
              title="Stop for good?"
              description={isWhole ? 'Nothing will be written.' : 'The rows already written stay.'}
              okText="Stop"
              cancelText="Go on"
              onConfirm={() => steer.mutate('cancel')}
            >
              <Button danger>Cancel</Button>
            </Popconfirm>
          </Flex>
        )}
      </Flex>
    </Card>
  );
}
