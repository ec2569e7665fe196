import { lazy, type ReactNode, Suspense } from 'react';
import { Navigate, useLocation, useParams } from 'react-router';
import { path } from '../http/api.ts';
import { Loaded, Loading } from '../parts/page.tsx';
import { ListButtons } from '../records/list-buttons.tsx';
import { StoredDetail } from '../records/record-detail.tsx';
import { Editor, StoredEditor } from '../records/record-edit.tsx';
import { FormList } from '../records/record-list.tsx';
import { type Form, useForm } from './form.ts';
import { FormFrame } from './form-frame.tsx';
import { MasterDetail } from './master-detail.tsx';
import { InlineTextSearch, TextSearch } from './text-search.tsx';
import { type Showing, WithForm, WithModel } from './with-form.tsx';

const Gantt = lazy(() => import('./gantt/gantt.tsx'));

type View = (props: Showing & { id?: string }) => ReactNode;

function listFor(host: Form, pathOf?: (id: number) => string) {
  return (
    <WithForm model={host.model} type="LIST">
      {(showing) => <FormList {...showing} host={host} pathOf={pathOf} />}
    </WithForm>
  );
}

/** Without a record, such a form offers a list to choose one from. */
const ofRecord =
  (One: (props: Showing & { id: string }) => ReactNode): View =>
  ({ id, ...showing }) =>
    id ? (
      <WithForm key={id} name={showing.form.id} objectId={id}>
        {(forRecord) => <One {...forRecord} id={id} />}
      </WithForm>
    ) : (
      listFor(showing.form, (chosen) => path`/forms/${showing.form.id}/${chosen}`)
    );

const framed =
  (Search: typeof TextSearch): View =>
  ({ model, form }) => (
    <FormFrame form={form} buttons={<ListButtons model={model} forms={[form]} />}>
      <Search model={model} form={form} />
    </FormFrame>
  );

const VIEWS: Record<string, View | undefined> = {
  LIST: FormList,
  CARD_LIST: FormList,
  RELATED_DETAIL_LIST: FormList,
  SUB_TABLE_LIST: FormList,
  FINDER: ({ form }) => listFor(form),
  CREATE: Editor,
  UPDATE: ofRecord(StoredEditor),
  INLINE_DISPLAY: ofRecord(StoredDetail),
  INLINE_EDITABLE_DISPLAY: ofRecord(StoredDetail),
  GANTT_TOOLTIP: ofRecord(StoredDetail),
  MASTER_DETAIL_LIST: MasterDetail,
  FULL_TEXT_SEARCH_LIST: framed(TextSearch),
  INLINE_FULL_TEXT_SEARCH_LIST: framed(InlineTextSearch),
  GANTT: (showing) => (
    <Suspense fallback={<Loading />}>
      <Gantt {...showing} />
    </Suspense>
  ),
};

export function FormPage() {
  const { form: name, id } = useParams();
  const { search } = useLocation();
  return (
    <Loaded query={useForm({ name })}>
      {(form) => {
        const Shown = VIEWS[form.type];
        if (!Shown)
          return <Navigate replace to={`/${form.type === 'WIZARD' ? 'wizard' : 'dashboards'}/${form.id}${search}`} />;
        return (
          <WithModel key={form.id} form={form}>
            {(showing) => <Shown {...showing} id={id} />}
          </WithModel>
        );
      }}
    </Loaded>
  );
}
