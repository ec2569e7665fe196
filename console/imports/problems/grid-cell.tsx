// biome-ignore-all lint/a11y/useSemanticElements: the rows of a table cannot be placed freely
// biome-ignore-all lint/a11y/useFocusableInteractive: the grid keeps the focus and names its active cell
// biome-ignore-all lint/a11y/useKeyWithClickEvents: the grid handles the keys for its cells
import { own, type Row, shownCell } from '../import-json.ts';
import { type Mends, mendedText } from './mends.ts';

/** Null stands for the problems of a whole row. */
export type Column = string | null;

export const ACTIVE_CELL = 'active-problem-cell';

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

interface CellProps {
  columns: Column[];
  mends: Mends;
  secretColumns: string[];
  row: Row | undefined;
  column: Column;
  isActive: boolean;
  onPick(): void;
  onOpen(): void;
  /** Set while the cell is being edited. */
  onEnd?: (text: string | undefined) => void;
}

export function Cell({ row, column, columns, mends, secretColumns, isActive, onPick, onOpen, onEnd }: CellProps) {
  const mended = row && column !== null ? mendedText(mends, row, column) : undefined;
  const original = (column !== null && own(row?.values, column)) || '';
  const text = mended ?? original;
  const message = row ? messagesIn(row, column, columns) : '';
  const note = mended === undefined ? message : `Was ${shownCell(original) || 'empty'}`;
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
      onDoubleClick={onOpen}
    >
      {onEnd ? (
        <CellEditor
          label={`${column} of row ${row?.row}`}
          text={text}
          onEnd={(typed) => onEnd(typed === text ? undefined : typed)}
        />
      ) : (
        <>
          <span>{text && secretColumns.includes(column ?? '') ? '••••••' : shownCell(text)}</span>
          {note && <small>{note}</small>}
        </>
      )}
    </div>
  );
}
