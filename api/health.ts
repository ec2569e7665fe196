import { z } from 'zod';
import { Refusal } from '../core/errors.ts';
import { route } from './route.ts';
import { typedAs } from './schemas/common.ts';

function failing(part: string): () => never {
  return () => {
    throw new Refusal('unavailable', 'not_ready', `${part} does not answer.`);
  };
}

export const healthRoutes = [
  route({
    method: 'get',
    path: '/healthz',
    operationId: 'getHealth',
    summary: 'Answers 200 once the seeds are loaded and jobs can run',
    open: true,
    answer: z.object({ status: typedAs<string>(z.literal('ok')) }),
    async handle({ core, jobs, isReady }) {
      if (!isReady()) throw new Refusal('unavailable', 'not_ready', 'The seeds are still loading.');
      await core.pool.query('select').catch(failing('PostgreSQL'));
      await jobs.check().catch(failing('Temporal'));
      return { status: 'ok' };
    },
  }),
];
