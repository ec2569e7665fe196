import { createHash, timingSafeEqual } from 'node:crypto';
import { Refusal } from '../core/errors.ts';
import { bearerToken } from './access.ts';
import { route } from './route.ts';

const digestOf = (token = '') => createHash('sha256').update(token).digest();

export const metricsRoutes = [
  route({
    method: 'get',
    path: '/metrics',
    operationId: 'getMetrics',
    summary: "Gives the metrics in Prometheus' text format. It needs MILLRACE_METRICS_TOKEN if that is set",
    open: true,
    readsToken: true,
    answer: { description: 'The metrics.', mediaTypes: ['text/plain'] },
    refuses: [401],
    async handle({ core, monitor, request, response }) {
      const { metricsToken } = core.settings;
      if (metricsToken && !timingSafeEqual(digestOf(metricsToken), digestOf(bearerToken(request))))
        throw new Refusal('unauthenticated', 'unauthenticated', 'Send MILLRACE_METRICS_TOKEN as the bearer token.');
      response.type('text/plain; version=0.0.4').send(await monitor.metrics());
    },
  }),
];
