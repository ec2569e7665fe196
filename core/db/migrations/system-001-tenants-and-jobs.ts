export const tenantsAndJobs = `
  create table tenants (
    id integer generated always as identity primary key,
    name text not null unique,
    schema text not null unique,
    "timeZone" text not null default 'UTC',
    "rootOrganization" bigint
  );

  create table open_jobs (
    kind text not null,
    tenant integer not null references tenants,
    job bigint not null,
    pending text,
    revision integer not null default 0,
    "checkedAt" timestamptz not null default now(),
    primary key (kind, tenant, job)
  );

  create table login_failures (
    account text primary key,
    failures integer not null,
    "endsAt" timestamptz not null
  );
  create index on login_failures ("endsAt");
`;
