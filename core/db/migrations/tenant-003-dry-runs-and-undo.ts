export const dryRunsAndUndo = `
  alter table "ImportRecord"
    add "commitOf" bigint references "ImportRecord",
    add "undoOf" bigint references "ImportRecord",
    add undoable boolean not null default true;
  create index on "ImportRecord" ("commitOf") where "commitOf" is not null;
  create index on "ImportRecord" ("undoOf") where "undoOf" is not null;
  create index on "ImportRecord" ("finishedAt") where undoable;

  alter table _import_rows add changes json;
  alter table _attachments add "keptFor" bigint;
  create index on _attachments ("keptFor") where "keptFor" is not null;

  create table _undo_steps (
    import bigint not null,
    step bigint generated always as identity,
    model bigint not null,
    kind text not null,
    ids json not null,
    fields json,
    images text,
    primary key (import, step)
  );

  -- Versions only grow, so this says which earlier version's state an undo has given a record.
  create table _restored (
    model bigint not null,
    id bigint not null,
    version integer not null,
    equals integer not null,
    "restoredAt" timestamptz not null default now(),
    primary key (model, id, version)
  );
  create index on _restored using brin ("restoredAt");
`;
