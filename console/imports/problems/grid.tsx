// biome-ignore-all lint/a11y/useSemanticElements: the rows of a table cannot be placed freely
// biome-ignore-all lint/a11y/useFocusableInteractive: the grid keeps the focus and names its active cell
// biome-ignore-all lint/a11y/useKeyWithClickEvents: the grid handles the keys for its cells
import { Button, Flex, Typography } from 'antd';
import { type KeyboardEvent, useEffect, useState } from 'react';
import { Failure } from '../../parts/page.tsx';
import { count } from '../../parts/text.tsx';
import { own, type Row } from '../import-json.ts';
import { type Mends, mendedText, type Replacement } from './mends.ts';
import { ROW_HEIGHT, ROWS_SEEN, useRows, useRowWindow } from './row-window.ts';

/** Null stands for the problems of a whole row. */
type Column = string | null;
type Place = [row: number, column: number];

export interface GridProps {
  url: string;
  total: number;
  columns: Column[];
  /** Those with problems. They are wider, for the messages. */
  badColumns: Column[];
  secretColumns: string[];
  mends: Mends;
  /** Missing where the rows cannot be retried. */
  editing?: { onEdit(row: Row, header: string, text: string): void; onReplace(replacement: Replacement): void };
}

const ACTIVE_CELL = 'active-problem-cell';

function moved([row, column]: Place, { key, ctrlKey, metaKey }: KeyboardEvent): Place | undefined {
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

function messagesIn(row: Row, column: Column, columns: Column[]): string {
  const here = row.problems.filter((problem) => (columns.includes(problem.column) ? problem.column : null) === column);
  return here.map(({ message }) => message).join(' ');
}

function CellEditor({ label, text, onEnd }: { label: string; text: string; onEnd(text: string): void }) {
  return (
    <textarea
      // biome-ignore lint/a11y/noAutofocus: the user has just asked to edit this cell
      autoFocus
      aria-label={label}
      defaultValue={text}
      onFocus={({ target }) => target.select()}
      onBlur={({ target }) => onEnd(target.value)}
      onKeyDown={(event) => {
        event.stopPropagation();
        if (event.nativeEvent.isComposing || event.shiftKey || !['Enter', 'Escape', 'Tab'].includes(event.key)) return;
        event.preventDefault();
        if (event.key === 'Escape') event.currentTarget.value = text;
        event.currentTarget.closest<HTMLElement>('[role=grid]')?.focus();
      }}
    />
  );
}

interface DetailProps extends Pick<GridProps, 'editing' | 'mends' | 'secretColumns'> {
  row: Row;
  column: Column;
  onEdit?: () => void;
}

/** The active row's messages in full, as its cells cut them short. */
function Detail({ row, column, editing, mends, secretColumns, onEdit }: DetailProps) {
  const from = column === null || secretColumns.includes(column) ? undefined : own(row.values, column)?.trim();
  return (
    <Flex wrap gap={8} justify="space-between" align="start">
      <div aria-live="polite" className="as-written problem-detail">
        <strong>
          Row {count(row.row)}, line {count(row.line)}:{' '}
        </strong>
        {row.problems.map(({ message }) => message).join('\n')}
        {row.extraCells && `\nCells with no header: ${row.extraCells.join(', ')}`}
      </div>
      {onEdit && column !== null && (
        <Flex gap={8}>
          <Button onClick={onEdit}>Edit cell</Button>
          {from !== undefined && (
            <Button onClick={() => editing?.onReplace({ column, from, to: mendedText(mends, row, column) ?? '' })}>
              Replace in all rows
            </Button>
          )}
        </Flex>
      )}
    </Flex>
  );
}

interface CellProps extends Pick<GridProps, 'columns' | 'mends' | 'secretColumns'> {
  row: Row | undefined;
  column: Column;
  isActive: boolean;
  onPick(): void;
  /** Set while the cell is being edited. */
  onEnd?: (text: string | undefined) => void;
}

function Cell({ row, column, columns, mends, secretColumns, isActive, onPick, onEnd }: CellProps) {
  const mended = row && column !== null ? mendedText(mends, row, column) : undefined;
  const original = (column !== null && own(row?.values, column)) || '';
  const text = mended ?? original;
  const message = row ? messagesIn(row, column, columns) : '';
  const note = mended === undefined ? message : `Was ${original || 'empty'}`;
  const tone = mended !== undefined ? 'tone-good' : message ? 'tone-bad' : undefined;
  return (
    <div
      role="gridcell"
      id={isActive ? ACTIVE_CELL : undefined}
      aria-selected={isActive}
      aria-invalid={tone === 'tone-bad'}
      className={tone}
      title={message || undefined}
      onClick={onPick}
    >
      {onEnd ? (
        <CellEditor
          label={`${column} of row ${row?.row}`}
          text={text}
          onEnd={(typed) => onEnd(typed === text ? undefined : typed)}
        />
      ) : (
        <>
          <span>{text && secretColumns.includes(column ?? '') ? '••••••' : text}</span>
          {note && <small>{note}</small>}
        </>
      )}
    </div>
  );
}

export function Grid(props: GridProps) {
  const { url, total, badColumns, editing } = props;
  const { scroller, height, indexes, topOf, onScroll, reveal } = useRowWindow(total);
  const [active, setActive] = useState<Place>([0, Math.max(0, props.columns.indexOf(badColumns[0] ?? null))]);
  const [isEditing, setEditing] = useState(false);
  // The active row stays in the page, so that scrolling away loses neither the focus nor what has been typed.
  const shown = [...new Set([...indexes, active[0]])].sort((a, b) => a - b);
  const { rowAt, failure } = useRows(url, shown);
  const columns = [
    ...new Set([...props.columns, ...shown.flatMap((index) => Object.keys(rowAt(index)?.values ?? {}))]),
  ];
  const [row, column = null] = [rowAt(active[0]), columns[active[1]]];
  const mayEdit = editing && row && column !== null && (!row.model || Object.hasOwn(row.values, column));
  const startEdit = () => {
    reveal(active[0]);
    setEditing(Boolean(mayEdit));
  };
  const endEdit = (text: string | undefined) => {
    setEditing(false);
    if (mayEdit && text !== undefined) editing.onEdit(row, column, text);
  };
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
  const onKeyDown = (event: KeyboardEvent) => {
    const to = moved(active, event);
    if (!to && !['Enter', 'F2'].includes(event.key)) return;
    event.preventDefault();
    if (!to) return startEdit();
    const index = Math.max(0, Math.min(total - 1, to[0]));
    setActive([index, Math.max(0, Math.min(columns.length - 1, to[1]))]);
    reveal(index);
  };
  const widths = columns.map((each) => (badColumns.includes(each) ? 260 : 140));
  const layout = {
    gridTemplateColumns: `72px ${widths.map((width) => `minmax(${width}px, ${width}fr)`).join(' ')}`,
    height: ROW_HEIGHT,
  };
  const minWidth = widths.reduce((sum, width) => sum + width, 72);
  return (
    <>
      <div
        ref={scroller}
        role="grid"
        tabIndex={0}
        aria-label="Rows with problems"
        aria-rowcount={total + 1}
        aria-readonly={!editing}
        aria-activedescendant={ACTIVE_CELL}
        className="problem-grid"
        style={{ maxHeight: (ROWS_SEEN + 1) * ROW_HEIGHT }}
        onScroll={onScroll}
        onKeyDown={onKeyDown}
      >
        <div role="row" aria-rowindex={1} style={{ ...layout, minWidth }}>
          <div role="columnheader">Row</div>
          {columns.map((each) => (
            <div role="columnheader" key={JSON.stringify(each)} title={each ?? undefined}>
              <span>{each ?? 'Whole row'}</span>
            </div>
          ))}
        </div>
        <div role="rowgroup" style={{ height, minWidth }}>
          {shown.map((index) => (
            <div
              role="row"
              key={index}
              aria-rowindex={index + 2}
              aria-busy={!rowAt(index)}
              style={{ ...layout, top: topOf(index) }}
            >
              <div role="rowheader">{rowAt(index)?.row.toLocaleString('en') ?? '…'}</div>
              {columns.map((each, at) => {
                const isActive = index === active[0] && at === active[1];
                return (
                  <Cell
                    {...props}
                    key={JSON.stringify(each)}
                    columns={columns}
                    row={rowAt(index)}
                    column={each}
                    isActive={isActive}
                    onPick={isActive ? startEdit : () => setActive([index, at])}
                    onEnd={isActive && isEditing ? endEdit : undefined}
                  />
                );
              })}
            </div>
          ))}
        </div>
      </div>
      {failure?.error && <Failure error={failure.error} retry={() => void failure.refetch()} />}
      {row && <Detail {...props} row={row} column={column} onEdit={mayEdit ? startEdit : undefined} />}
      {editing && (
        <Typography.Text type="secondary" className="key-hint">
          Arrow keys move, Enter edits a cell, and Ctrl+End goes to the last row.
        </Typography.Text>
      )}
    </>
  );
}
