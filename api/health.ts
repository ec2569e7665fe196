import { Refusal } from '../core/errors.ts';
import { route } from './route.ts';
import { healthJson } from './schemas/health.ts';

export const healthRoutes = [
  route({
    method: 'get',
    path: '/healthz',
    operationId: 'getHealth',
    summary: 'Answers 200 once the seeds are loaded and jobs can run, and else names each part that fails',
    open: true,
    answer: healthJson,
    async handle({ monitor }) {
      const { failing, workerPolls } = await monitor.readiness();
      if (failing.length === 0) return { status: 'ok', workerPolls };
      const sentences = [
        ...failing.map(({ message }) => message),
        ...(workerPolls === false ? ['No worker polls.'] : []),
      ];
      throw new Refusal('unavailable', 'not_ready', sentences.join(' '), failing);
    },
  }),
];
