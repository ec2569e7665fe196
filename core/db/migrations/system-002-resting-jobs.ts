export const restingJobs = `
  alter table open_jobs add "restSeconds" integer not null default 0;
  create index on open_jobs ("checkedAt");
  create index on open_jobs ("checkedAt") where pending is not null;
`;
