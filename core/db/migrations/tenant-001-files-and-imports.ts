export const filesAndImports = `
  create sequence _catalog_versions;
  create table _catalog (version bigint not null);
  insert into _catalog values (nextval('_catalog_versions'));

  create table _tokens (
    id bigint generated always as identity primary key,
    "user" bigint not null,
    digest text not null unique,
    name text,
    "createdAt" timestamptz not null default now(),
    "expiresAt" timestamptz
  );
  create index on _tokens ("user");

  create table _files (
    id bigint generated always as identity primary key,
    size bigint not null default 0,
    md5 text,
    "createdAt" timestamptz not null default now()
  );
  create index on _files (md5);

  create table _file_chunks (
    file bigint not null references _files on delete cascade,
    position integer not null,
    data bytea not null,
    primary key (file, position)
  );
  -- Compressing would take longer than the rest of an upload.
  alter table _file_chunks alter data set storage external;

  -- The bytes and the uploader of a StorageFieldValue. "seed" tells the ones that were made from the same seed file.
  create table _attachments (
    id bigint primary key,
    file bigint not null references _files,
    "user" bigint,
    seed text
  );
  create index on _attachments (file);
  create index on _attachments (seed) where seed is not null;

  create table _packages (
    id bigint generated always as identity primary key,
    folder text not null,
    source text not null,
    "user" bigint,
    "createdBy" text not null,
    warnings jsonb not null default '[]',
    results jsonb not null default '[]',
    error text,
    "createdAt" timestamptz not null default now(),
    "finishedAt" timestamptz
  );

  create table _package_files (
    package bigint not null references _packages on delete cascade,
    path text not null,
    file bigint not null references _files,
    primary key (package, path)
  );
  create index on _package_files (file);

  create table "ImportRecord" (
    id bigint generated always as identity primary key,
    version integer not null default 0,
    "dateCreated" timestamptz not null default now(),
    "createdBy" text,
    "lastUpdated" timestamptz not null default now(),
    "lastUpdatedBy" text,
    model text not null,
    "fileName" text,
    status text not null default 'NOT_START',
    md5 text not null,
    header text not null default '[]',
    total integer not null default 0,
    created integer not null default 0,
    updated integer not null default 0,
    unchanged integer not null default 0,
    deleted integer not null default 0,
    skipped integer not null default 0,
    failed integer not null default 0,
    open integer not null default 0,
    warned integer not null default 0,
    "retryOf" bigint references "ImportRecord",
    error text,
    log text not null default '',
    "startedAt" timestamptz,
    "finishedAt" timestamptz,
    "user" bigint,
    file bigint references _files on delete set null,
    package bigint references _packages,
    family bigint,
    "idempotencyKey" text,
    options jsonb not null default '{}',
    reading jsonb,
    warnings jsonb not null default '[]',
    round integer not null default 0,
    cursor integer not null default 0,
    waiting integer not null default 0,
    unique ("idempotencyKey", "user")
  );
  create index on "ImportRecord" ("fileName", id) where package is not null;
  create index on "ImportRecord" (file);
  create index on "ImportRecord" (family);

  create table _import_batches (
    import bigint not null references "ImportRecord" on delete cascade,
    round integer not null,
    cursor integer not null,
    ids jsonb not null,
    primary key (import, round, cursor)
  );

  -- These two can hold a row for each row of a file, so they go without foreign keys and their cost.
  create table _import_rows (
    import bigint not null,
    family bigint not null,
    "row" integer not null,
    line integer not null,
    outcome text not null,
    content json not null,
    problems json not null,
    open boolean not null,
    primary key (import, outcome, "row")
  );
  create index on _import_rows (family, "row") where open;

  create table _import_queue (
    import bigint not null,
    round integer not null,
    position integer not null,
    "row" integer not null,
    line integer not null,
    content json not null,
    key text,
    needs json not null default '[]',
    provides json not null default '[]',
    verdict text,
    primary key (import, round, position)
  );
  create index on _import_queue (import, round, key) where key is not null;
`;
