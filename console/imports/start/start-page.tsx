import '../imports.css';
import { Button, Card } from 'antd';
import { useEffect, useState } from 'react';
import { Link } from 'react-router';
import { newKey } from '../../http/api.ts';
import { useMe } from '../../http/models.ts';
import { Loaded, Loading, Page } from '../../parts/page.tsx';
import { LatestImports } from '../import-list.tsx';
import { ownerOf } from '../kept.ts';
import { type Draft, dropDraft, loadDraft, newDraft } from './draft.ts';
import { FileDrop } from './file-drop.tsx';
import { Review } from './review.tsx';

function Start({ owner }: { owner: string }) {
  const [draft, setDraft] = useState<Draft | null>();
  useEffect(() => void loadDraft(owner).then(setDraft), [owner]);
  if (draft === undefined) return <Loading />;
  if (draft) {
    const discard = () => dropDraft(owner).then(() => setDraft(null));
    return (
      <Page title={`Import ${draft.file.name}`} buttons={<Button onClick={discard}>Discard</Button>}>
        <Review owner={owner} draft={draft} change={(choices) => setDraft({ ...draft, ...choices, key: newKey() })} />
      </Page>
    );
  }
  return (
    <Page title="Import">
      <FileDrop onFile={(file, model) => setDraft(newDraft(file, model))} />
      <Card title={<h2>Your latest imports</h2>} extra={<Link to="/jobs/imports">All imports</Link>}>
        <LatestImports />
      </Card>
    </Page>
  );
}

export function StartPage() {
  return (
    <div className="imports">
      <Loaded query={useMe()}>{(me) => <Start owner={ownerOf(me)} />}</Loaded>
    </div>
  );
}
