-- Lets a subscription be paused, keep its circuit breaker open across replicas, and hold aggregates behind dead letters.
-- Gives messages a tenant and attributes. No existing row is rewritten.
--
-- Replicas of earlier versions go on working during and after this script. A handler's transaction locks none of these
-- tables before its commit. The repeatable scripts follow in the same transaction.

-- Waiting for a lock on the log holds up every command behind it, so this waits briefly, lets go of all and tries again.
do $$
declare
    usual text := current_setting('lock_timeout');
begin
    for attempt in 1..40 loop
        begin
            set local lock_timeout = '50ms';
            lock table ${schema}.message_log, ${schema}.dead_letters;
            -- The repeatable scripts replace the views. A reset changes nothing; LOCK would lock a view's tables too.
            alter view ${schema}.stream_states reset (security_barrier);
            alter view ${schema}.deployment_states reset (security_barrier);
            alter view ${schema}.lease_states reset (security_barrier);
            alter view ${schema}.fenced_sessions reset (security_barrier);
            alter view ${schema}.replay_states reset (security_barrier);
            lock table ${schema}.subscriptions;
            perform set_config('lock_timeout', usual, true);
            return;
        exception when lock_not_available then
            perform pg_sleep(0.1);
        end;
    end loop;
    raise exception 'The upgrade could not lock the tables of %, and has changed nothing', '${schema}'
    using errcode = 'lock_not_available',
          hint = 'A long transaction, a pg_dump or a vacuum is using the tables. Try again when that has ended.';
end
$$;

update ${schema}.schema_version set version = 4;

alter table ${schema}.subscriptions
    add holds_aggregates  boolean not null default false, -- as the delivering replica that started last has it
    add paused_at         timestamptz,
    add breaker_opened_at timestamptz, -- null while the circuit breaker is closed, as are the next two
    add next_probe_at     timestamptz,
    add breaker_cause     text;

-- A row with a tenant has it in its stream too, as in @acme/shop::order-42, so that every index keeps tenants apart.
alter table ${schema}.message_log
    add tenant     text,
    add attributes text; -- a JSON object; only in compact rows
alter table ${schema}.message_log alter attributes set statistics 0;
alter table ${schema}.dead_letters add tenant text;

-- Its successor has two more parameters. Only other functions call it.
drop function if exists ${schema}.wire_format;

-- The dead letters that hold their aggregate. Each has left its row in held_messages, in the state DEAD and never due, so a
-- replica of any version queues the aggregate's later events behind that place.
create table ${schema}.holding_letters (
    letter bigint primary key,
    place  bigint not null unique
);

-- A role that was granted the tables one by one needs the new one at once, while its replicas are running.
do $$
declare
    granted record;
begin
    for granted in
        select a.privilege_type, case when a.grantee = 0 then 'public' else a.grantee::regrole::text end as grantee
        from pg_class c, aclexplode(c.relacl) a where c.oid = '${schema}.dead_letters'::regclass
    loop
        execute format('grant %s on ${schema}.holding_letters to %s', granted.privilege_type, granted.grantee);
    end loop;
end
$$;
