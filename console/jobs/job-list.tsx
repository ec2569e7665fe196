// What the lists of jobs share.
import './jobs.css';
import type { TableColumnType } from 'antd';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { type PageOf, withQuery } from '../http/api.ts';
import { useGet } from '../http/queries.ts';
import { usePaging } from '../parts/paged-table.tsx';
import { StatusTag, Time } from '../parts/text.tsx';

export const BUSY_MILLISECONDS = 1000;
export const IDLE_MILLISECONDS = 10_000;

/** The page that the URL names. It is read more often while one of its jobs is under way. */
export function useJobs<T>(url: string, isBusy: (job: T) => boolean, query: object = {}) {
  return useGet<PageOf<T>>(withQuery(url, { ...usePaging(), ...query }), {
    keepsLast: true,
    pollWhile: ({ items }) => (items.some(isBusy) ? BUSY_MILLISECONDS : IDLE_MILLISECONDS),
  });
}

export function column<T>(title: string, show: (job: T) => ReactNode): TableColumnType<T> {
  return { title, key: title, render: (_, job) => show(job) };
}

export function idColumn<T extends { id: number }>(noun: string, start: string) {
  return column<T>(noun, ({ id }) => (
    <Link to={`${start}/${id}`} aria-label={`${noun} ${id}`}>
      #{id}
    </Link>
  ));
}

export const statusColumn = <T extends { status: string }>() =>
  column<T>('Status', ({ status }) => <StatusTag status={status} />);

export const timeColumn = <T,>(title: string, at: (job: T) => string | null) =>
  column<T>(title, (job) => <Time at={at(job)} />);

export const noteColumn = <T,>(title: string, text: (job: T) => string | null) =>
  column<T>(title, (job) => <span className="job-note">{text(job)}</span>);
