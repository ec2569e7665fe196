// biome-ignore-all lint/a11y/useSemanticElements: the rows of a table cannot be placed freely
// biome-ignore-all lint/a11y/useFocusableInteractive: the grid keeps the focus and names its active cell
import { Button, Flex, Typography } from 'antd';
import { type CSSProperties, type KeyboardEvent, useState } from 'react';
import { Failure } from '../../parts/page.tsx';
import { count } from '../../parts/text.tsx';
import { own, type Row } from '../import-json.ts';
import { moved, type Place, useColumnInView } from './active-cell.ts';
import { ACTIVE_CELL, Cell, type Column } from './grid-cell.tsx';
import { type Mends, mendedText, type Replacement } from './mends.ts';
import { ROW_HEIGHT, ROWS_SEEN, useRows, useRowWindow } from './row-window.ts';

export interface GridProps {
  url: string;
  total: number;
  columns: Column[];
  /** Those with problems. They are wider, for the messages. */
  badColumns: Column[];
  /** Where the active cell starts. */
  firstColumn: Column;
  secretColumns: string[];
  mends: Mends;
  /** Missing where the rows cannot be retried. */
  editing?: { onEdit(row: Row, header: string, text: string): void; onReplace(replacement: Replacement): void };
}

interface ToolsProps extends Pick<GridProps, 'editing' | 'mends' | 'secretColumns'> {
  row: Row | undefined;
  column: Column;
  onEdit?: () => void;
}

function Tools({ row, column, editing, mends, secretColumns, onEdit }: ToolsProps) {
  const from = column === null || secretColumns.includes(column) ? undefined : own(row?.values, column)?.trim();
  const replacement = row &&
    column !== null &&
    from !== undefined && { column, from, to: mendedText(mends, row, column) ?? '' };
  const kept = Object.entries(row?.values ?? {}).find(([header]) => !secretColumns.includes(header));
  return (
    <Flex wrap gap={8} align="center">
      <Button disabled={!onEdit} onClick={onEdit}>
        Edit cell
      </Button>
      <Button disabled={!replacement} onClick={() => replacement && editing?.onReplace(replacement)}>
        Replace in all rows
      </Button>
      {/* Any edit to a row drops them, also one that changes nothing. */}
      {row?.extraCells && kept && (
        <Button onClick={() => editing?.onEdit(row, kept[0], mendedText(mends, row, kept[0]) ?? kept[1])}>
          Drop the extra cells
        </Button>
      )}
      <Typography.Text type="secondary" className="key-hint">
        Arrow keys move, typing or Enter edits a cell, and Ctrl+End goes to the last row.
      </Typography.Text>
    </Flex>
  );
}

/** The active row's messages in full, as its cells cut them short. */
function Messages({ row }: { row: Row | undefined }) {
  return (
    <div aria-live="polite" className="as-written problem-detail">
      {row && (
        <strong>
          Row {count(row.row)}, line {count(row.line)}:{' '}
        </strong>
      )}
      {row?.problems.map(({ message }) => message).join('\n')}
      {row?.extraCells && `\nCells with no header: ${row.extraCells.join(', ')}`}
    </div>
  );
}

function Header({ columns, style }: { columns: Column[]; style: CSSProperties }) {
  return (
    <div role="row" aria-rowindex={1} style={style}>
      <div role="columnheader">Row</div>
      {columns.map((each) => (
        <div role="columnheader" key={JSON.stringify(each)} title={each ?? undefined}>
          <span>{each ?? 'Whole row'}</span>
        </div>
      ))}
    </div>
  );
}

function layoutOf(columns: Column[], badColumns: Column[]) {
  const widths = columns.map((each) => (badColumns.includes(each) ? 260 : 140));
  const layout = {
    gridTemplateColumns: `72px ${widths.map((width) => `minmax(${width}px, ${width}fr)`).join(' ')}`,
    height: ROW_HEIGHT,
  };
  const minWidth = widths.reduce((sum, width) => sum + width, 72);
  return { layout, minWidth };
}

export function Grid(props: GridProps) {
  const { url, total, badColumns, editing } = props;
  const { scroller, height, indexes, topOf, onScroll, reveal } = useRowWindow(total);
  const [active, setActive] = useState<Place>([0, Math.max(0, props.columns.indexOf(props.firstColumn))]);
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
  useColumnInView(scroller, active);
  const onKeyDown = (event: KeyboardEvent) => {
    const to = moved(active, event);
    // The editor has the focus by the time that the character is typed.
    if (event.key.length === 1 && event.key !== ' ' && !event.ctrlKey && !event.metaKey) return startEdit();
    if (!to && !['Enter', 'F2'].includes(event.key)) return;
    event.preventDefault();
    if (!to) return startEdit();
    const index = Math.max(0, Math.min(total - 1, to[0]));
    setActive([index, Math.max(0, Math.min(columns.length - 1, to[1]))]);
    reveal(index);
    event.currentTarget.scrollIntoView({ block: 'nearest' });
  };
  const { layout, minWidth } = layoutOf(columns, badColumns);
  return (
    <>
      {editing && <Tools {...props} row={row} column={column} onEdit={mayEdit ? startEdit : undefined} />}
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
        <Header columns={columns} style={{ ...layout, minWidth }} />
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
                    onPick={() => setActive([index, at])}
                    onOpen={startEdit}
                    onEnd={isActive && isEditing ? endEdit : undefined}
                  />
                );
              })}
            </div>
          ))}
        </div>
      </div>
      {failure?.error && <Failure error={failure.error} retry={() => void failure.refetch()} />}
      <Messages row={row} />
    </>
  );
}
