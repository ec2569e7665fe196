import type { RouteObject } from 'react-router';
import { ACCOUNT_VIEWS } from '../account/views.ts';
import { ACTION_VIEWS } from '../actions/views.ts';
import { DASHBOARD_VIEWS } from '../dashboards/views.ts';
import { IMPORT_VIEWS } from '../imports/views.ts';
import { INBOX_VIEWS } from '../inbox/views.ts';
import { JOB_VIEWS } from '../jobs/views.ts';
import { Loading } from '../parts/page.tsx';
import { RECORD_VIEWS } from '../records/views.ts';
import { WIZARD_VIEWS } from '../wizards/views.ts';
import { Broken, Frame, NoSuchView } from './frame.tsx';

/** Each view loads when it is first opened. */
export const VIEWS: RouteObject[] = [
  {
    Component: Frame,
    HydrateFallback: Loading,
    ErrorBoundary: Broken,
    children: [
      {
        ErrorBoundary: Broken,
        children: [
          ...DASHBOARD_VIEWS,
          ...IMPORT_VIEWS,
          ...JOB_VIEWS,
          ...INBOX_VIEWS,
          ...WIZARD_VIEWS,
          ...ACTION_VIEWS,
          ...RECORD_VIEWS,
          ...ACCOUNT_VIEWS,
          { path: '*', Component: NoSuchView },
        ],
      },
    ],
  },
];
