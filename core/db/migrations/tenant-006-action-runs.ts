export const actionRuns = `
  create table "DynamicActionExecRecord" (
    id bigint generated always as identity primary key,
    version integer not null default 0,
    "dateCreated" timestamptz not null default now(),
    "createdBy" text not null,
    "lastUpdated" timestamptz not null default now(),
    "lastUpdatedBy" text not null,
    action text not null,
    model text not null,
    "objectIds" text not null,
    parameters text not null,
    "ownerInfo" text,
    async boolean not null,
    status text not null default 'NOT_START',
    cancelled boolean not null default false,
    progress double precision,
    "progressMessage" text,
    message text,
    "execResult" text,
    "execLog" text not null default '',
    redirect text,
    download bigint,
    "rerunOf" bigint references "DynamicActionExecRecord" on delete set null,
    "tuningOf" bigint references "DynamicActionExecRecord" on delete set null,
    instruction text,
    conversation text,
    "startedAt" timestamptz,
    "finishedAt" timestamptz,
    "user" bigint,
    "idempotencyKey" text,
    request text not null,
    secrets text,
    attempt integer not null default 0,
    "commandStarted" boolean not null default false,
    output text,
    package bigint
  );
  create unique index on "DynamicActionExecRecord" ("user", "idempotencyKey");
  create index on "DynamicActionExecRecord" (download) where download is not null;
  create index on "DynamicActionExecRecord" ("rerunOf") where "rerunOf" is not null;
  create index on "DynamicActionExecRecord" ("tuningOf") where "tuningOf" is not null;

  alter table _packages add quiet boolean not null default false;
`;
