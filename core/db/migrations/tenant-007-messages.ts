export const messages = `
  -- No foreign key to the user: it would keep that row locked for as long as a script's transaction stays open.
  create table _messages (
    id bigint generated always as identity primary key,
    "user" bigint not null,
    key text,
    title text not null,
    body text not null,
    link text,
    "createdAt" timestamptz not null default clock_timestamp(),
    "readAt" timestamptz,
    position bigint,
    "mailDueAt" timestamptz,
    "mailAttempts" integer not null default 0,
    "mailedAt" timestamptz,
    "mailError" text,
    unique ("user", key)
  );
  create sequence _message_positions;
  create index on _messages ("user", position);
  create index on _messages ("mailDueAt") where "mailDueAt" is not null;

  create table _mail_switch ("offSince" timestamptz);
  insert into _mail_switch values ('-infinity');

  -- The clean-up finds what is old by these.
  create index on _messages ("createdAt");
  create index on "ImportRecord" ("finishedAt") where file is not null;
  create index on "ImportRecord" (package) where package is not null;
  create index on "DynamicObjectHookExecRecord" ("dateCreated");
  create index on "DynamicActionExecRecord" ("finishedAt");
`;
