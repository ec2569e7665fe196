import { useQueries } from '@tanstack/react-query';
import { useEffect, useRef, useState } from 'react';
import { api, type PageOf } from '../../http/api.ts';
import type { Row } from '../import-json.ts';

export const ROW_HEIGHT = 48;
export const ROWS_SEEN = 9;
const ROWS_BEYOND = 5;
const PAGE_ROWS = 100;
/** Browsers cut taller elements off. Past this height, a pixel of scrolling passes more than a pixel of rows. */
const TALLEST = 8_000_000;
const REST_MILLISECONDS = 80;

/** Which of `total` rows a scroller shows, and where they stand in it. */
export function useRowWindow(total: number) {
  const scroller = useRef<HTMLDivElement>(null);
  const [scrollTop, setScrollTop] = useState(0);
  const [whole, seen] = [total * ROW_HEIGHT, ROWS_SEEN * ROW_HEIGHT];
  const height = Math.min(whole, TALLEST);
  const scale = whole > height ? (whole - seen) / (height - seen) : 1;
  const passed = scrollTop * scale;
  const top = Math.floor(passed / ROW_HEIGHT);
  const [first, end] = [Math.max(0, top - ROWS_BEYOND), Math.min(total, top + ROWS_SEEN + ROWS_BEYOND)];
  return {
    scroller,
    height,
    indexes: Array.from({ length: Math.max(0, end - first) }, (_, index) => first + index),
    topOf: (index: number) => scrollTop + index * ROW_HEIGHT - passed,
    onScroll: () => setScrollTop(scroller.current?.scrollTop ?? 0),
    reveal(index: number) {
      const element = scroller.current;
      if (!element) return;
      // The header takes the height of one row.
      const least = (index + 2) * ROW_HEIGHT - element.clientHeight;
      element.scrollTop = Math.min(index * ROW_HEIGHT, Math.max(least, element.scrollTop * scale)) / scale;
      setScrollTop(element.scrollTop);
    },
  };
}

export const pageUrl = (url: string, page: number) => `${url}&limit=${PAGE_ROWS}&offset=${page * PAGE_ROWS}`;

/** A page is asked for once it has stayed in view for a moment, so that dragging the scroll bar does not fetch all it passes. */
export function useRows(url: string, indexes: number[]) {
  const pages = [...new Set(indexes.map((index) => Math.floor(index / PAGE_ROWS)))];
  const wanted = pages.join();
  const [rested, setRested] = useState(wanted);
  useEffect(() => {
    const timer = setTimeout(() => setRested(wanted), REST_MILLISECONDS);
    return () => clearTimeout(timer);
  }, [wanted]);
  const results = useQueries({
    queries: pages.map((page) => ({
      queryKey: [pageUrl(url, page)],
      queryFn: () => api.get<PageOf<Row>>(pageUrl(url, page)),
      enabled: rested === wanted,
      staleTime: Number.POSITIVE_INFINITY,
    })),
  });
  return {
    rowAt: (index: number) => results[pages.indexOf(Math.floor(index / PAGE_ROWS))]?.data?.items[index % PAGE_ROWS],
    failure: results.find(({ error }) => error),
  };
}
