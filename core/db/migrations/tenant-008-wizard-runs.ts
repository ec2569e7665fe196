export const wizardRuns = `
  create table _wizard_runs (
    id bigint generated always as identity primary key,
    "user" bigint,
    form bigint not null,
    wizard text not null,
    status text not null default 'RUNNING',
    revision integer not null default 0,
    pending boolean not null default false,
    progress text not null,
    outcome text,
    message text,
    "idempotencyKey" text,
    request text not null,
    "startedAt" timestamptz not null default now(),
    "expiresAt" timestamptz not null,
    "finishedAt" timestamptz
  );
  create unique index on _wizard_runs ("user", "idempotencyKey");
  create index on _wizard_runs ("user", id) where "finishedAt" is null;

  create table "DynamicWizardExecRecord" (
    id bigint generated always as identity primary key,
    version integer not null default 0,
    "dateCreated" timestamptz not null default now(),
    "createdBy" text not null,
    "lastUpdated" timestamptz not null default now(),
    "lastUpdatedBy" text not null,
    wizard text not null,
    run bigint not null references _wizard_runs on delete cascade,
    step text not null,
    status text not null,
    "nextStep" text,
    message text,
    "execLog" text not null,
    "startedAt" timestamptz not null,
    "finishedAt" timestamptz not null,
    "user" bigint
  );
  create index on "DynamicWizardExecRecord" (run);
`;
