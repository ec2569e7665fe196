export const hookRecords = `
  create table "DynamicObjectHookExecRecord" (
    id bigint generated always as identity primary key,
    version integer not null default 0,
    "dateCreated" timestamptz not null default now(),
    "createdBy" text,
    "lastUpdated" timestamptz not null default now(),
    "lastUpdatedBy" text,
    hook text not null,
    "hookType" text not null,
    model text not null,
    status text not null,
    runs integer not null,
    record text not null,
    message text,
    "execLog" text not null,
    import bigint
  );
  create index on "DynamicObjectHookExecRecord" (import);
`;
