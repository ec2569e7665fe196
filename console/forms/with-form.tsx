import { Alert } from 'antd';
import type { ReactNode } from 'react';
import { type Model, useModel } from '../http/models.ts';
import { Loaded } from '../parts/page.tsx';
import { presented } from '../records/built-ins.ts';
import { type Form, type FormChoice, useForm } from './form.ts';

export interface Showing {
  model: Model;
  form: Form;
}

type Children = (showing: Showing) => ReactNode;

export function WithModel({ form, children }: { form: Form; children: Children }) {
  return <Loaded query={useModel(form.model)}>{(model) => children({ model, form: presented(model, form) })}</Loaded>;
}

/** Loads a form and its model. */
export function WithForm({ children, ...choice }: FormChoice & { children: Children }) {
  return <Loaded query={useForm(choice)}>{(form) => <WithModel form={form}>{children}</WithModel>}</Loaded>;
}

export function Warnings({ texts }: { texts: string[] }) {
  return texts.map((text) => <Alert key={text} showIcon type="warning" title={text} />);
}
