export const integrations = `
  create table _deliveries (
    id bigint generated always as identity primary key,
    integration bigint not null,
    "webhookId" uuid not null default gen_random_uuid(),
    model bigint not null,
    "modelName" text not null,
    record bigint not null,
    event text not null,
    data text not null,
    "occurredAt" timestamptz not null default now(),
    status text not null default 'PENDING',
    attempts integer not null default 0,
    failures integer not null default 0,
    "dueAt" timestamptz,
    "triedAt" timestamptz,
    message text,
    request text
  );
  create index on _deliveries (integration, id) where status = 'PENDING';
  create index on _deliveries (integration, model, record) where "dueAt" is not null;

  create table _integration_states (
    integration bigint primary key,
    turn integer not null default 0,
    "failingSince" timestamptz,
    "failedAt" timestamptz,
    "heldUntil" timestamptz,
    verdict text,
    "countedSince" timestamptz not null default now(),
    requests integer not null default 0
  );

  create table "DynamicIntegrationExecRecord" (
    id bigint generated always as identity primary key,
    version integer not null default 0,
    "dateCreated" timestamptz not null default now(),
    "createdBy" text,
    "lastUpdated" timestamptz not null default now(),
    "lastUpdatedBy" text,
    integration text not null,
    type text not null,
    status text not null,
    "enableResult" boolean,
    "httpMethod" text,
    url text,
    "requestHeaders" text,
    "requestBody" text,
    "responseStatus" integer,
    "responseHeaders" text,
    "responseBody" text,
    message text,
    "execLog" text,
    "webhookId" text,
    delivery bigint,
    attempt integer,
    milliseconds integer,
    "repeatKey" text,
    answer text
  );
  create index on "DynamicIntegrationExecRecord" (delivery) where delivery is not null;
  create unique index on "DynamicIntegrationExecRecord" ("repeatKey") where "repeatKey" is not null;
`;
