import { Typography } from 'antd';
import type { ReactNode } from 'react';
import { Page } from '../parts/page.tsx';
import { type Form, titleOf } from './form.ts';
import { Warnings } from './with-form.tsx';
import './forms.css';

/** The page around a form. An empty `domainTitle` leaves the heading to screen readers. */
export function FormFrame({ form, buttons, children }: { form: Form; buttons?: ReactNode; children: ReactNode }) {
  return (
    <div className={form.extInfo.domainTitle === '' ? 'untitled' : undefined}>
      <Page title={titleOf(form)} buttons={buttons}>
        {form.description && <Typography.Text type="secondary">{form.description}</Typography.Text>}
        <Warnings texts={form.warnings} />
        {children}
      </Page>
    </div>
  );
}
