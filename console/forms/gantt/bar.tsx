import { Popover } from 'antd';
import { type KeyboardEvent, type PointerEvent, type ReactNode, useRef, useState } from 'react';
import type { Task } from './tasks.ts';
import type { Span } from './time.ts';

const STILL: Span = { start: 0, end: 0 };
const KEYS: Record<string, number | undefined> = { ArrowLeft: -1, ArrowRight: 1 };

/** Where a time stands in the view, from 0 to 100. */
export const percentAt = (time: number, { start, end }: Span) => (100 * (time - start)) / (end - start);

interface BarProps {
  task: Task;
  label: string;
  lane: number;
  colour: number;
  view: Span;
  step: number;
  tooltip: ReactNode;
  onOpen(): void;
  /** Set where the task can be moved. It resolves once the chart shows the outcome. */
  onShift?(shift: Span): Promise<unknown>;
}

/** A drag or the arrow keys move it. A drag at an end, or the keys with Shift, change its length. */
export function Bar({ task, label, lane, colour, view, step, tooltip, onOpen, onShift }: BarProps) {
  const [shift, setShift] = useState(STILL);
  const [isSaving, setSaving] = useState(false);
  const drag = useRef<{ x: number; width: number; edge?: string }>(null);
  const wasDragged = useRef(false);
  const isShifted = shift.start !== 0 || shift.end !== 0;
  const shiftTo = (next: Span) =>
    (task.isOpen || task.start + next.start < task.end + next.end || next.start === next.end) && setShift(next);
  const save = async () => {
    if (!isShifted || isSaving) return;
    setSaving(true);
    await onShift?.(shift);
    setSaving(false);
    setShift(STILL);
  };
  const moving = onShift && {
    onPointerDown({ clientX, currentTarget, target, pointerId, button }: PointerEvent<HTMLElement>) {
      if (isSaving || button !== 0) return;
      currentTarget.setPointerCapture(pointerId);
      wasDragged.current = false;
      drag.current = {
        x: clientX,
        width: currentTarget.parentElement?.clientWidth ?? 1,
        edge: (target as HTMLElement).dataset.edge,
      };
    },
    onPointerMove({ clientX }: PointerEvent) {
      if (!drag.current) return;
      const { x, width, edge } = drag.current;
      wasDragged.current ||= Math.abs(clientX - x) > 3;
      if (!wasDragged.current) return;
      const by = Math.round((((clientX - x) / width) * (view.end - view.start)) / step) * step;
      shiftTo({ start: edge === 'end' ? 0 : by, end: edge === 'start' ? 0 : by });
    },
    onLostPointerCapture() {
      drag.current = null;
      void save();
    },
    onKeyDown(event: KeyboardEvent) {
      const by = (KEYS[event.key] ?? 0) * step;
      wasDragged.current = false;
      if (by === 0 || isSaving || (event.shiftKey && task.isOpen)) return;
      event.preventDefault();
      shiftTo({ start: shift.start + (event.shiftKey ? 0 : by), end: shift.end + by });
    },
    onKeyUp: save,
    onBlur: save,
  };
  const left = percentAt(task.start + shift.start, view);
  const right = task.isOpen ? 100 : percentAt(task.end + shift.end, view);
  if (!isShifted && (left >= 100 || right < 0)) return null;
  const style = {
    left: `${Math.max(left, 0)}%`,
    width: `${Math.min(right, 100) - Math.max(left, 0)}%`,
    top: 7 + lane * 28,
  };
  return (
    <Popover
      destroyOnHidden
      trigger={['hover', 'focus']}
      title={label}
      content={tooltip}
      open={isShifted ? false : undefined}
    >
      <button
        type="button"
        className={`gantt-bar colour-${colour}`}
        data-open={task.isOpen || undefined}
        data-movable={onShift && true}
        aria-busy={isSaving}
        style={style}
        onClick={() => wasDragged.current || onOpen()}
        {...moving}
      >
        {onShift && left >= 0 && <span data-edge="start" />}
        {label}
        {onShift && !task.isOpen && right <= 100 && <span data-edge="end" />}
      </button>
    </Popover>
  );
}
