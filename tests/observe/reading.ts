import { Connection } from '@temporalio/client';
import { Client } from '../support/client.ts';

/** A scrape, as values by series such as `millrace_jobs_open{kind="import"}`. */
export async function metricsOf({ url }, token?) {
  const lines = (await new Client(url, token).get('/metrics')).split('\n').filter((line) => /^\w/.test(line));
  return Object.fromEntries(lines.map((line) => line.split(/ (?=\S+$)/)).map(([name, value]) => [name, Number(value)]));
}

/** The parts that /healthz names. */
export async function failingParts({ url }) {
  const { status, body } = await new Client(url).request('GET', '/healthz');
  return status === 200 ? [] : body.problems.map(({ code }) => code);
}

/** What a process has logged so far. */
export function logOf({ output }) {
  return output.stderr
    .split('\n')
    .slice(0, -1)
    .map((line) => JSON.parse(line));
}

/** The events of the workflow that a job's `history` names. It throws if there is none. */
export async function historyAt(address, link) {
  const [, namespace, id] = /\/namespaces\/([^/]+)\/workflows\/([^/]+)$/.exec(link);
  const temporal = await Connection.connect({ address });
  try {
    const execution = { workflowId: decodeURIComponent(id) };
    return (await temporal.workflowService.getWorkflowExecutionHistory({ namespace, execution })).history.events;
  } finally {
    await temporal.close();
  }
}
