import { useState } from 'react';
import type { Reference } from '../http/models.ts';
import type { Shown } from './control.ts';
import { WithDetailPanel } from './detail-panel.tsx';
import { FoldButton } from './fold-button.tsx';
import { textSetting } from './settings.ts';
import { isEmpty, textOf } from './values.ts';
import { WidgetValue } from './widget-value.tsx';

/** The text of the field that stands in for this one until the reader asks for all of it. */
function summaryOf({ field, value, owner }: Shown): string {
  const name = textSetting(field, 'summayField') ?? textSetting(field, 'summaryField');
  const summary = name && !isEmpty(value) ? owner?.record[name] : undefined;
  return textOf((summary as Reference | undefined)?.label ?? summary);
}

function Summarised({ summary, ...shown }: Shown & { summary: string }) {
  const [isOpen, setOpen] = useState(false);
  if (shown.brief) return summary;
  return (
    <div>
      <div>{isOpen ? <WidgetValue {...shown} /> : <span className="as-written">{summary}</span>}</div>
      <FoldButton isOpen={isOpen} onChange={setOpen}>
        {isOpen ? 'Show less' : 'Show all'}
      </FoldButton>
    </div>
  );
}

/** Any value of any field. An empty one is a dash, or nothing where it is `brief`. */
export function FieldValue(shown: Shown) {
  const summary = summaryOf(shown);
  return (
    <WithDetailPanel {...shown}>
      {summary ? <Summarised {...shown} summary={summary} /> : <WidgetValue {...shown} />}
    </WithDetailPanel>
  );
}
