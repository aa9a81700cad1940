-- What the other scripts build on: the key of our advisory locks, and noticing a restore or a failover.
--
-- The repeatable scripts hold the current text of every function, view and trigger. All of them are applied, in the
-- order of their names, whenever the schema's version rises, so a change to one needs a new version. Replicas of earlier
-- versions go on calling them: keep parameters, result types and the columns of views as they are.
--
-- Many functions pin their plans with `set` clauses. A queue table swings between empty and large, and a plan that was
-- cached while it was small would stay a sequential scan.

-- The first half of our advisory lock keys. The second is 0 for the streams' numbering, -1 for removal from the log, or
-- else a lease's id.
-- Its value must never change, since replicas hold such locks during an upgrade.
create or replace function ${schema}.lock_class() returns integer language sql immutable as $$
    select hashtext('protean ${schema}') & 2147483647
$$;

-- Changes whenever the database may have become another one, or an earlier one.
create or replace function ${schema}.incarnation() returns text
language plpgsql stable as $$
begin
    if pg_is_in_recovery() then
        return 'standby';
    end if;
    return concat_ws('/', extract(epoch from pg_postmaster_start_time()),
                     (select oid from pg_database where datname = current_database()),
                     (select xmin from ${schema}.restore_marker), (select xmin from ${schema}.crash_marker));
end
$$;
