export const messages = `
  create table _messages (
    id bigint generated always as identity primary key,
    "user" bigint not null,
    key text,
    title text not null,
    body text not null,
    link text,
    "createdAt" timestamptz not null default now(),
    "readAt" timestamptz,
    unique ("user", key)
  );
`;
