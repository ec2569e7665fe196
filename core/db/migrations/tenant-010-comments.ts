export const comments = `
  -- No foreign keys: a record is in any model's table, and a comment outlives its author.
  create table _comments (
    id bigint generated always as identity primary key,
    model bigint not null,
    record bigint not null,
    "user" bigint,
    author text not null,
    text text not null,
    "createdAt" timestamptz not null default clock_timestamp()
  );
  create index on _comments (model, record, id);
`;
