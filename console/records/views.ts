import type { RouteObject } from 'react-router';

const edit = async () => ({ Component: (await import('./record-edit.tsx')).RecordEdit });

export const RECORD_VIEWS: RouteObject[] = [
  { path: 'records', lazy: { Component: async () => (await import('./model-index.tsx')).ModelIndex } },
  { path: 'records/:model', lazy: { Component: async () => (await import('./record-list.tsx')).RecordList } },
  { path: 'records/:model/new', lazy: edit },
  { path: 'records/:model/:id', lazy: { Component: async () => (await import('./record-detail.tsx')).RecordDetail } },
  { path: 'records/:model/:id/edit', lazy: edit },
  { path: 'forms/:form/:id?', lazy: { Component: async () => (await import('../forms/form-page.tsx')).FormPage } },
];
