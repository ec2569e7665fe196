// Actions that the user has chosen. They live in the frame, since an action often removes the row that it began in.
import { lazy, Suspense, useEffect, useSyncExternalStore } from 'react';
import type { Action, Launch, Target } from './action.ts';

const ActionDialog = lazy(() => import('./action-dialog.tsx'));

let launches: Launch[] = [];
const listeners = new Set<() => void>();

function set(next: Launch[]) {
  launches = next;
  for (const listener of listeners) listener();
}

function subscribe(listener: () => void) {
  listeners.add(listener);
  return () => void listeners.delete(listener);
}

const keyOf = (action: Action, { model, objectIds }: Target) => `${action.id} ${model} ${objectIds}`;
const useLaunches = () => useSyncExternalStore(subscribe, () => launches);

export function useIsLaunched(action: Action, target: Target): boolean {
  return useLaunches().some(({ key }) => key === keyOf(action, target));
}

/** A second click, while the first is under way, does nothing. */
export function launch(action: Action, target: Target): void {
  const key = keyOf(action, target);
  if (!launches.some((each) => each.key === key)) set([...launches, { key, action, target }]);
}

export function Launches() {
  // The next user must not inherit them.
  useEffect(() => () => set([]), []);
  return useLaunches().map((each) => (
    <Suspense key={each.key}>
      <ActionDialog launch={each} onClose={() => set(launches.filter((other) => other !== each))} />
    </Suspense>
  ));
}
