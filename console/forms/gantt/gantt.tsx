import { App, Flex, Table, type TableColumnType, Typography } from 'antd';
import { useState } from 'react';
import { useNavigate } from 'react-router';
import { labelOf } from '../../fields/finder.ts';
import { type Field, type Model, type Reference, type StoredRecord, useMe, useModel } from '../../http/models.ts';
import { queries } from '../../http/queries.ts';
import { useSearch } from '../../http/search.ts';
import { Loaded } from '../../parts/page.tsx';
import { Paged, usePaging } from '../../parts/paged-table.tsx';
import { count } from '../../parts/text.tsx';
import { useShowWarnings } from '../../parts/warnings.ts';
import { columnsOf } from '../../records/columns.tsx';
import { ListButtons } from '../../records/list-buttons.tsx';
import type { Timeline } from '../form.ts';
import { FormFrame } from '../form-frame.tsx';
import { useRecordPath } from '../origin.ts';
import { saveThrough } from '../saving.ts';
import { type Showing, Warnings } from '../with-form.tsx';
import { Bar, percentAt } from './bar.tsx';
import { lanesOf, spanAround, stepOf, type Task, tasksOf, valuesAfter } from './tasks.ts';
import { type Span, ticksIn, timeOf } from './time.ts';
import { namedFields, TaskTooltip } from './tooltip.tsx';
import { useView, ViewTools } from './view-tools.tsx';
import './gantt.css';

const COLOURS = 6;
const MOST_TASKS = 1000;

function groupOf(record: StoredRecord, field: Field | undefined): string {
  if (!field) return '';
  const value = record[field.name];
  const option = field.options?.find((each) => each.value === value);
  return String(option?.label ?? (value as Reference | null)?.label ?? value ?? 'None');
}

function Ticks({ view, now, hasLabels }: { view: Span; now: number; hasLabels?: boolean }) {
  const at = (time: number) => ({ left: `${percentAt(time, view)}%` });
  return (
    <>
      {ticksIn(view).map(({ time, label }) => (
        <span key={time} className="gantt-tick" style={at(time)}>
          {hasLabels && label}
        </span>
      ))}
      {!hasLabels && now > view.start && now < view.end && <span className="gantt-now" style={at(now)} />}
    </>
  );
}

interface ChartProps extends Showing {
  timeline: Timeline;
  taskModel: Model;
  rows: StoredRecord[];
}

function Chart({ timeline, taskModel, rows, records, model, form }: ChartProps & { records: StoredRecord[] }) {
  const { message } = App.useApp();
  const showWarnings = useShowWarnings();
  const navigate = useNavigate();
  const [pathOf, taskPathOf] = [useRecordPath(model), useRecordPath(taskModel)];
  const timeZone = useMe().data?.timeZone;
  const info = form.extInfo.gantt ?? {};
  const fieldNamed = (name?: string) =>
    [...(timeline.rowField ? [] : form.fields), ...taskModel.fields].find((each) => each.name === name);
  const fields = { start: fieldNamed(timeline.start) as Field, end: fieldNamed(timeline.end) as Field };
  const tasks = tasksOf(records, fields, timeZone);
  const now = timeOf(new Date().toISOString(), timeZone) ?? 0;
  // The view stays where it is when a task is moved.
  const [usual] = useState(() => spanAround(tasks, now));
  const [view, setView] = useView(info, usual, timeZone);
  const groupField = fieldNamed(info.taskGroupColumnKey);
  const groups = [...new Set(tasks.map(({ record }) => groupOf(record, groupField)))].sort();
  const byRow = Map.groupBy(
    tasks,
    ({ record }) => (timeline.rowField ? (record[timeline.rowField] as Reference | null) : record)?.id,
  );
  const mayMove = info.taskUpdatable && taskModel.rights.update;
  const move = (task: Task, shift: Span) =>
    saveThrough({ id: form.id, model: taskModel.name }, task.record, valuesAfter(task, shift, fields))
      .then(showWarnings, (error: Error) => void message.error(error.message, 8))
      .then(() => queries.invalidateQueries());
  const trackOf = (_: unknown, row: StoredRecord) => {
    const lanes = lanesOf(byRow.get(row.id) ?? []);
    return (
      <div className="gantt-track" style={{ height: 10 + 28 * (1 + Math.max(0, ...lanes.values())) }}>
        <Ticks view={view} now={now} />
        {[...lanes].map(([task, lane]) => (
          <Bar
            key={task.record.id}
            {...{ task, lane, view }}
            label={labelOf(taskModel, task.record)}
            colour={groups.indexOf(groupOf(task.record, groupField)) % COLOURS}
            step={stepOf(fields, view)}
            tooltip={<TaskTooltip model={taskModel.name} id={task.record.id} columns={info.tooltipDisplayColumns} />}
            onOpen={() => navigate(taskPathOf(task.record.id))}
            onShift={mayMove ? (shift) => move(task, shift) : undefined}
          />
        ))}
      </div>
    );
  };
  const { rowListDisplayColumns: named } = info;
  const rowForm = named ? { ...form, listsFields: true, fields: namedFields(named, form, model) } : form;
  const chart: TableColumnType<StoredRecord> = {
    key: '@chart',
    className: 'gantt-cell',
    render: trackOf,
    title: (
      <div className="gantt-track">
        <Ticks hasLabels view={view} now={now} />
      </div>
    ),
  };
  return (
    <>
      <Flex wrap gap={12} align="center" justify="space-between">
        <ViewTools view={view} now={now} onChange={setView} />
        {groupField && (
          <ul className="gantt-legend" aria-label={groupField.label}>
            {groups.map((group, index) => (
              <li key={group} className={`colour-${index % COLOURS}`}>
                {group}
              </li>
            ))}
          </ul>
        )}
      </Flex>
      <Table<StoredRecord>
        rowKey="id"
        size="small"
        className="gantt"
        pagination={false}
        scroll={{ x: true }}
        dataSource={rows}
        columns={[...columnsOf({ model, form: rowForm }, { pathOf }), chart]}
      />
      {mayMove && (
        <Typography.Text type="secondary">
          Drag a bar or one of its ends. The arrow keys move it too, and with Shift they move its end.
        </Typography.Text>
      )}
    </>
  );
}

/** Loads the tasks, where they are other records than the rows. */
function ChartOfRows(props: ChartProps & { rowField: string }) {
  const conditions = { [props.rowField]: [0, ...props.rows.map(({ id }) => id)] };
  const found = useSearch(props.taskModel.name, { conditions, limit: MOST_TASKS, sort: `-${props.timeline.start}` });
  const tooMany = (total: number) =>
    `These rows have ${count(total)} tasks. Only the latest ${count(MOST_TASKS)} are shown.`;
  return (
    <Loaded query={found}>
      {({ items, total }) => (
        <>
          <Warnings texts={total > items.length ? [tooMany(total)] : []} />
          <Chart {...props} records={items} />
        </>
      )}
    </Loaded>
  );
}

export default function Gantt(showing: Showing) {
  const { model, form } = showing;
  const timeline = form.timeline as Timeline;
  const { rowField } = timeline;
  const found = useSearch(model.name, { form: form.id, ...usePaging() });
  return (
    <FormFrame form={form} buttons={<ListButtons model={showing.model} forms={[showing.form]} />}>
      <Loaded query={useModel(timeline.model)}>
        {(taskModel) => (
          <Paged query={found} empty="There are no records yet.">
            {(rows) => {
              const props = { ...showing, timeline, taskModel, rows };
              const key = rows[0]?.id;
              return rowField ? (
                <ChartOfRows key={key} {...props} rowField={rowField} />
              ) : (
                <Chart key={key} {...props} records={rows} />
              );
            }}
          </Paged>
        )}
      </Loaded>
    </FormFrame>
  );
}
