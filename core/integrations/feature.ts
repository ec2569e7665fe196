import { httpUrl } from '../egress/egress.ts';
import type { Problem } from '../errors.ts';
import { callJobs } from '../jobs/job-calls.ts';
import { modelWithId } from '../models/catalog.ts';
import { parseInfo } from '../models/check-definitions.ts';
import type { Values } from '../models/model.ts';
import { type Change, recordOf } from '../records/change.ts';
import type { Behaviour, Feature, Tx } from '../records/context.ts';
import { renewCatalog } from '../records/feature.ts';
import { removeParts } from '../records/parts.ts';
import { isSealed } from '../records/passwords.ts';
import { refusalFor } from '../records/refusals.ts';
import { newWebhookKey, tenantIdIn } from './credentials.ts';
import { INTEGRATION, INTEGRATION_EXEC_RECORD, integrationInfoSchema, LISTENER } from './integration-models.ts';
import { keepUsersInStep, usernameFor } from './integration-users.ts';
import { allIntegrations } from './integrations.ts';
import { captureEvents } from './outgoing/capture.ts';
import { startAfresh } from './outgoing/steer.ts';
import { isSigningSecret, newSigningSecret } from './signatures.ts';

const CREDENTIALS = ['webhookKey', 'signingSecret', 'previousSecret'];

function derive(record: Values, _before: Values | undefined, tx: Tx): void {
  record.username = usernameFor(record.name);
  record.signingSecret ??= newSigningSecret();
  if (record.type === 'INCOMING') record.webhookKey ??= newWebhookKey(tx.tenant);
  if (record.active) record.disabledReason = null;
}

function problemsOf(record: Values, tx: Tx): Problem[] {
  const { url, webhookKey, effectiveDate, expiryDate } = record;
  const isIncoming = record.type === 'INCOMING';
  const lost = CREDENTIALS.find((column) => isSealed(record[column]));
  if (lost)
    return [{ column: lost, code: 'required', message: `A failed row does not keep its ${lost}. Give it again.` }];
  const demands: [broken: unknown, column: string, message: string][] = [
    [isIncoming && !record.coreLogic, 'coreLogic', 'An incoming integration needs core logic.'],
    [
      !isIncoming && !url && !record.coreLogic,
      'url',
      'An outgoing integration needs a url, or core logic that makes its own requests.',
    ],
    [!isIncoming && url && !httpUrl(String(url)), 'url', 'The url must start with http:// or https://.'],
    [
      webhookKey && (!isIncoming || tenantIdIn(String(webhookKey)) !== tx.tenant.id),
      'webhookKey',
      'Millrace makes the webhookKey. Use the action Regenerate URL.',
    ],
    [
      (!isIncoming || record.verifySignature) && !isSigningSecret(record.signingSecret),
      'signingSecret',
      'A signing secret is "whsec_" and the base64 of 24 to 64 bytes. Leave it out to have one made.',
    ],
    [
      Date.parse(String(effectiveDate)) > Date.parse(String(expiryDate)),
      'expiryDate',
      'The expiry date is before the effective date.',
    ],
  ];
  const problems = demands.flatMap(([broken, column, message]): Problem[] =>
    broken ? [{ column, code: 'invalid_definition', message }] : [],
  );
  parseInfo(record.extInfo, integrationInfoSchema, problems);
  return problems;
}

/** A changed receiver gets its events at once. The workflow of a deleted one clears up after it. */
async function afterIntegrations(tx: Tx, changes: Change[]): Promise<void> {
  await keepUsersInStep(tx, changes);
  await renewCatalog(tx);
  const keys = (await allIntegrations(tx)).flatMap(({ webhookKey }) => webhookKey ?? []);
  if (new Set(keys).size < keys.length)
    throw refusalFor([
      { column: 'webhookKey', code: 'duplicate', message: 'Another integration has this webhookKey.' },
    ]);
  for (const { before, after } of changes) {
    if (before && after?.active && (!before.active || before.url !== after.url)) await startAfresh(tx, after.id);
  }
  const called = changes.filter(({ kind, before }) => kind === 'delete' || before?.type === 'OUTGOING');
  if (called.length > 0)
    await callJobs(
      tx,
      'outgoing',
      called.map((change) => recordOf(change).id),
    );
}

async function afterListeners(tx: Tx, changes: Change[]): Promise<void> {
  await renewCatalog(tx);
  const incoming = (await allIntegrations(tx)).filter(({ type }) => type === 'INCOMING');
  const refuse = (column: string, message: string) => refusalFor([{ column, code: 'invalid_definition', message }]);
  for (const { after } of changes) {
    const model = after && modelWithId(tx, after.domainClass);
    if (model?.readOnly) throw refuse('domainClass', `${model.name} is written by Millrace alone, and has no events.`);
    if (incoming.some(({ id }) => id === after?.integration))
      throw refuse('integration', 'Only an outgoing integration listens to a model.');
  }
}

const behaviours: Record<string, Behaviour> = {
  [INTEGRATION.name]: {
    derive,
    check: (_write, after, tx) => (after ? problemsOf(after, tx) : []),
    beforeWrite: (tx, changes) => removeParts(tx, changes, LISTENER.name, 'integration'),
    afterWrite: afterIntegrations,
  },
  [LISTENER.name]: { afterWrite: afterListeners },
  Organization: {
    // The integrations are cached with their organization's name.
    async afterWrite(tx, changes) {
      if (changes.some(({ before, after }) => before && after && before.name !== after.name)) await renewCatalog(tx);
    },
  },
  DomainClass: { beforeWrite: (tx, changes) => removeParts(tx, changes, LISTENER.name, 'domainClass') },
};

export const INTEGRATIONS: Feature = {
  models: [INTEGRATION, LISTENER, INTEGRATION_EXEC_RECORD],
  behaviours,
  behaviourFor: captureEvents,
};
