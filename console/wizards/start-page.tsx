import { useEffect, useEffectEvent } from 'react';
import { Navigate, useLocation, useParams } from 'react-router';
import { api, newKey, path } from '../http/api.ts';
import { queries, useDo } from '../http/queries.ts';
import { Failure, Loading, Page } from '../parts/page.tsx';
import { runUrl, type WizardRun } from './wizard.ts';

/** It is kept in the history's entry, so a reload before the answer has come starts no second run. */
function startKey(): string {
  if (!history.state?.startKey) history.replaceState({ ...history.state, startKey: newKey() }, '');
  return history.state.startKey;
}

function Starting({ url }: { url: string }) {
  const starting = useDo(() => api.post<WizardRun>(url, {}, { headers: { 'Idempotency-Key': startKey() } }), {
    onDone: (run) => queries.setQueryData([runUrl(run.id)], run),
    showsError: true,
    keepsViews: true,
  });
  const start = useEffectEvent(() => starting.mutate());
  useEffect(() => start(), []);
  if (starting.data) return <Navigate replace to={`/wizard-runs/${starting.data.id}`} />;
  return (
    <Page title="Start a wizard" parent={{ title: 'Wizards', to: '/wizards' }}>
      {starting.error ? <Failure error={starting.error} retry={() => starting.mutate()} /> : <Loading />}
    </Page>
  );
}

export function Component() {
  const { name = '' } = useParams();
  const url = path`/api/wizards/${name}/runs` + useLocation().search;
  return <Starting key={url} url={url} />;
}
