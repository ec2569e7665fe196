import { path, withQuery } from '../http/api.ts';
import type { Field } from '../http/models.ts';
import { useGet } from '../http/queries.ts';

export interface Group {
  name: string;
  label: string;
  icon: string | null;
  helpText: string | null;
}

interface FormField extends Field {
  /** Whether it stays editable once the record exists. */
  updatable?: boolean;
  /** Millrace fills it in. */
  isDerived?: boolean;
}

export interface Column {
  key: string;
  title?: string;
}

export interface GanttInfo {
  viewDateStart?: string;
  viewDuration?: string;
  rowListDisplayColumns?: Column[];
  tooltipDisplayColumns?: Column[];
  taskGroupColumnKey?: string;
  taskUpdatable?: boolean;
}

export interface Timeline {
  model: string;
  start: string;
  end: string;
  rowField: string | null;
}

/** A form as it stands for this user. A model's default form has the id 0. */
export interface Form {
  id: number;
  name: string;
  label: string;
  description: string | null;
  type: string;
  model: string;
  importEnable: boolean;
  exportEnable: boolean;
  /** False where its fields are all those of the model. */
  listsFields: boolean;
  groups: Group[];
  fields: FormField[];
  tree: { parentField: string } | null;
  timeline: Timeline | null;
  warnings: string[];
  extInfo: {
    domainTitle?: string;
    dataRefreshMode?: 'auto' | 'realtime' | 'manual' | 'disable';
    defaultTableMode?: 'table-list' | 'card-list';
    defaultRecordsPerRow?: number;
    createFormName?: string;
    detailFormType?: string;
    detailField?: string;
    detailUpdatable?: boolean;
    gantt?: GanttInfo;
  };
}

/** A form by its name or id, or else the model's usual form of the first of these types that it has. */
export interface FormChoice {
  model?: string;
  type?: string;
  name?: string | number | null;
  objectId?: string | number;
  /** Fields that the usual form must let the user fill in. */
  needs?: string[];
}

export function useForm({ model = '', type, name, objectId, needs }: FormChoice) {
  return useGet<Form>(
    name
      ? withQuery(path`/api/forms/${name}`, { objectId })
      : withQuery(path`/api/models/${model}/form`, { type, objectId, with: needs?.join() }),
  );
}

/** The model's usual form of this type, if one has been defined. */
export function useDefinedForm(model: string, type: string): Form | undefined {
  const { data } = useForm({ model, type });
  return data?.id ? data : undefined;
}

export function titleOf({ extInfo, label }: Form): string {
  return extInfo.domainTitle || label;
}

export function startsWithCards({ type, extInfo }: Form): boolean {
  return extInfo.defaultTableMode ? extInfo.defaultTableMode === 'card-list' : type === 'CARD_LIST';
}
