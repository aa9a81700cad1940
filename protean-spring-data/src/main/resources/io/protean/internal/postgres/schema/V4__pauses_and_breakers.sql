-- Lets a subscription be paused, keep its circuit breaker open across replicas, and hold aggregates behind dead letters.
--
-- Replicas of earlier versions go on working during and after this script. It alters no table that a handler's
-- transaction locks. The repeatable scripts follow in the same transaction.

-- Waiting for one of these while holding another could deadlock, so this lets go of all and tries again. After the last
-- attempt, the statements that follow wait for their own locks.
do $$
declare
    usual text := current_setting('lock_timeout');
begin
    for attempt in 1..40 loop
        begin
            set local lock_timeout = '50ms';
            -- For its trigger. Readers are not held up.
            lock table ${schema}.dead_letters in share row exclusive mode;
            -- The repeatable scripts replace the views. A reset changes nothing; LOCK would lock a view's tables too.
            alter view ${schema}.stream_states reset (security_barrier);
            alter view ${schema}.deployment_states reset (security_barrier);
            alter view ${schema}.lease_states reset (security_barrier);
            alter view ${schema}.fenced_sessions reset (security_barrier);
            alter view ${schema}.replay_states reset (security_barrier);
            lock table ${schema}.subscriptions;
            perform set_config('lock_timeout', usual, true);
            exit;
        exception when lock_not_available then
            perform pg_sleep(0.1);
        end;
    end loop;
end
$$;

update ${schema}.schema_version set version = 4;

alter table ${schema}.subscriptions
    add holds_aggregates  boolean not null default false, -- as the delivering replica that started last has it
    add paused_at         timestamptz,
    add breaker_opened_at timestamptz, -- null while the circuit breaker is closed, as are the next two
    add next_probe_at     timestamptz,
    add breaker_cause     text;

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
