import { until } from '../support/until.ts';

/**
 * A small import would often end before its fault arrived. So a trigger holds the batch that takes the cursor past a
 * gate. Gates are rows rather than locks, because they must outlive PostgreSQL.
 */
export const GATES = `
  create table public.gates (schema text primary key, import bigint not null, cursor integer not null);
  create function public.wait_at_gate() returns trigger language plpgsql as $$
  declare
    process text := current_setting('application_name');
    gate integer;
  begin
    loop
      select cursor into gate from public.gates
        where schema = tg_table_schema and import = new.id and cursor <= new.cursor;
      exit when not found;
      perform set_config('application_name', concat_ws(' ', process, tg_table_schema, gate), true);
      perform pg_sleep(0.02);
    end loop;
    perform set_config('application_name', process, true);
    return null;
  end $$;
  -- Or the session of a killed worker would wait at its gate for ever.
  alter database millrace set client_connection_check_interval = '100ms'`;

/** Sets a gate at the very start of the tenant's next import, whose cursor will run to `length`. */
export async function gateNextImport(cluster, tenant, length) {
  await tenant.sql(`
    create trigger gate after update on $tenant."ImportRecord"
      for each row when (new.cursor > old.cursor) execute function public.wait_at_gate();
    insert into public.gates select '$tenant', max(id) + 1, 0 from $tenant."ImportRecord"`);
  let cursor = 0;
  return {
    moveTo(share) {
      cursor = Math.ceil(share * length);
      return tenant.sql(`update public.gates set cursor = $1 where schema = '$tenant'`, [cursor]);
    },
    remove: () => tenant.sql(`delete from public.gates where schema = '$tenant'`),
    /** Gives the worker whose batch waits at the gate. */
    reached: () =>
      until(`the import of ${tenant.name} reaches position ${cursor}`, async () => {
        const sessions = await cluster.sql(`select application_name from pg_stat_activity where state = 'active'`);
        const names = sessions.map((session) => session.application_name);
        return cluster.worker.find(({ name }) => names.includes(`${name} ${tenant.schema} ${cursor}`));
      }),
  };
}
