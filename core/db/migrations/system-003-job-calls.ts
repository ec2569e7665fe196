export const jobCalls = `
  -- It has no key, so that transactions which call the same job never wait for each other.
  create table job_calls (kind text not null, tenant integer not null, job bigint not null);
`;
