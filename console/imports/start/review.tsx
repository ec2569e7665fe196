import { Alert, Button, Card, Checkbox, Flex, Progress, Typography } from 'antd';
import { useEffect, useState } from 'react';
import { useNavigate } from 'react-router';
import { ApiError, newKey } from '../../http/api.ts';
import { useDo } from '../../http/queries.ts';
import type { Import } from '../import-json.ts';
import { Refused, Warnings } from '../sentences.tsx';
import { Detected } from './detected.tsx';
import { type Choices, type Draft, dropDraft, keepDraft } from './draft.ts';
import { type Inspection, useInspection, verdictOn } from './inspection.ts';
import { mappingOptions } from './mapping.ts';
import { MappingCard } from './mapping-card.tsx';
import { ModelSelect } from './model-select.tsx';
import { upload } from './upload.ts';

/** A larger file is not sent again at each change of its mapping. The import checks that before it writes. */
const CHECKED_BYTES = 10_000_000;

interface ReviewProps {
  owner: string;
  draft: Draft;
  change(choices: Partial<Choices>): void;
}

function Sending({ share }: { share: number }) {
  return (
    <div role="status" aria-label="Loading the file" className="import-sending">
      {share < 1 ? 'Uploading…' : 'Reading the file…'}
      <Progress aria-label="Upload" percent={Math.floor(share * 100)} status="active" size="small" />
    </div>
  );
}

/** Keeps the draft once the server has said that the file holds no secrets, and says so where it is not kept. */
function Keeping({ owner, draft, isSecret }: { owner: string; draft: Draft; isSecret: boolean }) {
  const [isKept, setKept] = useState<boolean>();
  useEffect(() => {
    if (isSecret) void dropDraft(owner);
    else void keepDraft(owner, draft).then(setKept);
  }, [owner, draft, isSecret]);
  const kept = isKept
    ? 'Your file and choices are kept in this browser.'
    : 'This browser could not keep the file, so leave the tab open.';
  const note = isSecret ? 'This file may hold passwords, so this browser keeps no copy.' : isKept !== undefined && kept;
  return <Typography.Text type="secondary">{note}</Typography.Text>;
}

function Submit({ owner, draft, change, found, isStale }: ReviewProps & { found: Inspection; isStale: boolean }) {
  const navigate = useNavigate();
  const [sent, setSent] = useState(0);
  const { ignoreBlanks, atomic, reading, file } = draft;
  const options = { ...reading, model: found.model, ...mappingOptions(found, draft) };
  const isChanged = Boolean(draft.columns ?? draft.keys);
  const check = useInspection(draft, options, isChanged && !isStale && file.size <= CHECKED_BYTES).query;
  const checked = check.isPlaceholderData ? undefined : check.data;
  const { refusal, warnings } = verdictOn(isChanged ? (checked ?? found) : found);
  const error = isChanged ? checked?.error : refusal;
  const submit = useDo(
    async (dryRun: boolean) => {
      const all = {
        ...options,
        ignoreBlanks: ignoreBlanks || undefined,
        atomic: atomic || undefined,
        dryRun: dryRun || undefined,
      };
      const job = await upload<Import>('/api/imports', file, all, {
        key: `${draft.key}-${dryRun}`,
        onProgress: setSent,
      });
      // After a preview, the user may want to come back and change the mapping.
      if (dryRun && !found.mayHoldSecrets) await keepDraft(owner, { ...draft, key: newKey(), preview: job.id });
      else await dropDraft(owner);
      await navigate(`/imports/${job.id}`);
    },
    { showsError: true },
  );
  const button = (dryRun: boolean) => ({
    disabled: Boolean(error) || isStale || (submit.isPending && submit.variables !== dryRun),
    loading: submit.isPending && submit.variables === dryRun,
    onClick: () => submit.mutate(dryRun),
  });
  return (
    <>
      <Warnings warnings={warnings} />
      <div className="import-bar">
        <Refused error={error ?? submit.error?.message} />
        {submit.isPending && <Sending share={sent} />}
        <Flex wrap gap={8} align="center">
          <Checkbox checked={ignoreBlanks} onChange={({ target }) => change({ ignoreBlanks: target.checked })}>
            Blank cells keep stored values
          </Checkbox>
          <Checkbox checked={atomic} onChange={({ target }) => change({ atomic: target.checked })}>
            All rows or none
          </Checkbox>
          <Flex gap={8} flex={1} justify="end">
            <Button {...button(true)}>Preview</Button>
            <Button type="primary" {...button(false)}>
              Import
            </Button>
          </Flex>
        </Flex>
      </div>
    </>
  );
}

export function Review(props: ReviewProps) {
  const { owner, draft, change } = props;
  const { query, sent } = useInspection(draft, { ...draft.reading, model: draft.model });
  const { data: found, error, isFetching } = query;
  if (error instanceof ApiError && ['model_required', 'unknown_model'].includes(error.code)) {
    return (
      <Card title={<h2>Which records does this file hold?</h2>}>
        <ModelSelect placeholder="Choose a model" value={undefined} onChange={(model) => change({ model })} />
      </Card>
    );
  }
  if (!found && !error)
    return (
      <Card>
        <Sending share={sent} />
      </Card>
    );
  return (
    <>
      {found && <Keeping owner={owner} draft={draft} isSecret={found.mayHoldSecrets} />}
      {error && (
        <Alert
          showIcon
          type="error"
          title={error.message}
          action={
            <Button size="small" onClick={() => void query.refetch()}>
              Try again
            </Button>
          }
        />
      )}
      <Detected found={found} choices={draft} change={change} />
      {isFetching && <Sending share={sent} />}
      {found && <MappingCard found={found} choices={draft} change={change} />}
      {found && <Submit {...props} found={found} isStale={isFetching} />}
    </>
  );
}
