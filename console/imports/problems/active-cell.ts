import { type KeyboardEvent, type RefObject, useEffect } from 'react';
import { ROWS_SEEN } from './row-window.ts';

export type Place = [row: number, column: number];

/** Where a key leads, which may be beyond the grid's edge. */
export function moved([row, column]: Place, { key, ctrlKey, metaKey }: KeyboardEvent): Place | undefined {
  const isFar = ctrlKey || metaKey;
  const moves: Record<string, Place> = {
    ArrowUp: [isFar ? 0 : row - 1, column],
    ArrowDown: [isFar ? Infinity : row + 1, column],
    ArrowLeft: [row, column - 1],
    ArrowRight: [row, column + 1],
    PageUp: [row - ROWS_SEEN, column],
    PageDown: [row + ROWS_SEEN, column],
    Home: isFar ? [0, column] : [row, 0],
    End: isFar ? [Infinity, column] : [row, Infinity],
  };
  return moves[key];
}

/** Scrolls sideways to the active cell. The row numbers stay in place, and must not cover it. */
export function useColumnInView(scroller: RefObject<HTMLElement | null>, active: Place): void {
  useEffect(() => {
    const [element, cell] = [
      scroller.current,
      scroller.current?.querySelectorAll<HTMLElement>('[role=columnheader]')[active[1] + 1],
    ];
    if (!element || !cell) return;
    const least = cell.offsetLeft + cell.offsetWidth - element.clientWidth;
    const most = cell.offsetLeft - (cell.parentElement?.firstElementChild?.clientWidth ?? 0);
    element.scrollLeft = Math.min(most, Math.max(least, element.scrollLeft));
  }, [active, scroller]);
}
