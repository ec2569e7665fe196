import type { Session } from '../db/session.ts';
import { OUTCOMES, type Outcome } from '../imports/import-model.ts';
import { endingOf, tallyOf } from '../imports/tell-submitter.ts';
import { NO_LINKS } from '../jobs/history.ts';
import { notify } from '../notifications/notify.ts';
import { counted, someOf } from '../values/wording.ts';
import { packageToJson } from './package-json.ts';
import type { SeedPackage } from './package-record.ts';

/** One message for a whole package that has ended. A quiet one belongs to an action, whose run sends its own. */
export async function tellOfPackage(session: Session, seeds: SeedPackage): Promise<void> {
  const { id, user, quiet } = seeds;
  if (user === null || quiet) return;
  const { status, files, error } = await packageToJson(session, seeds, NO_LINKS);
  const changed = files.filter(({ unchanged }) => !unchanged);
  const troubled = changed.filter((file) => file.import?.status !== 'SUCCESS').map(({ fileName }) => fileName);
  const sum = (outcome: Outcome) => changed.reduce((rows, file) => rows + (file.import?.counts[outcome] ?? 0), 0);
  const sums = Object.fromEntries(OUTCOMES.map((outcome) => [outcome, sum(outcome)]));
  const rows = tallyOf(sums as Record<Outcome, number>);
  const lines = [
    `${counted(files.length, 'file')}: ${changed.length - troubled.length} loaded, ${files.length - changed.length} unchanged.`,
    rows && `Rows: ${rows}.`,
    troubled.length > 0 && `Not loaded in full: ${someOf(troubled)}.`,
    error,
  ];
  await notify(session, {
    user,
    key: `seeds/${id}`,
    title: `Seed package ${id} ${endingOf(status)}`,
    body: lines.filter(Boolean).join('\n'),
    link: `/api/seed-packages/${id}`,
  });
}
