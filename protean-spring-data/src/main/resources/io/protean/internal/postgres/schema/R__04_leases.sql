-- Leases: which replica owns a subscription's partition, and fencing off its former owner.

create or replace view ${schema}.lease_states as
select l.id, l.epoch, l.subscription,
       (select r.id from ${schema}.replicas r
        where r.id = l.owner and r.expires_at > now() and l.server_started = pg_postmaster_start_time()
          and (select incarnation = ${schema}.incarnation() from ${schema}.lease_incarnation)) as live_owner
from ${schema}.leases l;

create or replace view ${schema}.deployment_states as
select d.*, replicas.live > 0 as live,
       coalesce(replicas.able, case when not exists (
           select from ${schema}.deployments other join ${schema}.replicas r on other.id = any (r.deployments)
           where other.subscription = d.subscription and r.expires_at > now() and r.candidate
             and other.id <> all (r.cut_off)) then replicas.willing end, '{}') as candidates
from ${schema}.deployments d,
     lateral (select count(*) as live, array_agg(r.id order by r.id) filter (where r.candidate) as willing,
                     array_agg(r.id order by r.id) filter (where r.candidate and d.id <> all (r.cut_off)) as able
              from ${schema}.replicas r where r.expires_at > now() and d.id = any (r.deployments)) replicas;

create or replace view ${schema}.fenced_sessions as
select objid::integer as lease, pid from pg_locks
where locktype = 'advisory' and objsubid = 2 and classid = ${schema}.lock_class()::oid and mode = 'ShareLock'
  and database = (select oid from pg_database where datname = current_database()) and pid <> pg_backend_pid();

-- A statement timeout does not say whether the statement was slow or waiting for a lock. A lock timeout does.
create or replace function ${schema}.time_out_lock_waits_first() returns void
language plpgsql as $$
declare
    for_locks interval := nullif(current_setting('lock_timeout')::interval, '0');
    sooner interval := current_setting('statement_timeout')::interval * 0.9;
begin
    perform set_config('lock_timeout', ceil(extract(epoch from least(for_locks, sooner)) * 1000)::text, true);
end
$$;

-- Fails unless the lease is valid, and keeps it valid until the transaction ends. The advisory lock lets whoever takes
-- the lease find this transaction. It is refused as soon as they wait for it, so that they do not wait for ever.
create or replace function ${schema}.fence(p_lease integer, p_epoch bigint) returns void
language plpgsql as $$
begin
    if pg_try_advisory_xact_lock_shared(${schema}.lock_class(), p_lease) then
        perform from ${schema}.leases
        where id = p_lease and epoch = p_epoch and server_started = pg_postmaster_start_time()
          and (select incarnation = ${schema}.incarnation() from ${schema}.lease_incarnation);
        -- Under a stricter isolation the snapshot is older than the advisory lock, and only a row lock sees past it.
        -- Otherwise that is spared, since the workers of one lease would make a multixact for each transaction.
        if found and current_setting('transaction_isolation') <> 'read committed' then
            perform from ${schema}.leases where id = p_lease and epoch = p_epoch for key share;
        end if;
        if found then
            if current_setting('statement_timeout') <> '0' then
                perform ${schema}.time_out_lock_waits_first();
            end if;
            return;
        end if;
    end if;
    raise exception 'lease % is no longer at epoch %', p_lease, p_epoch using errcode = 'PT001';
end
$$;

-- Returns once no transaction is open under a lease, and lets none begin until the caller's ends. A frozen owner would
-- keep its row locks for as long as it stays frozen, so what has not finished within the timeout is ended. Ending the
-- others too would hit connections that had just committed and gone on to serve a command.
create or replace function ${schema}.lock_out_workers(p_lease integer) returns void
language plpgsql set lock_timeout = '1s' as $$
begin
    -- These have had their time, and waiting for each of a frozen owner's would hold up the caller's heartbeat.
    perform pg_stat_clear_snapshot();
    perform pg_terminate_backend(pid) from ${schema}.fenced_sessions join pg_stat_activity using (pid)
    where lease = p_lease and xact_start < clock_timestamp() - current_setting('lock_timeout')::interval;
    perform pg_advisory_xact_lock(${schema}.lock_class(), p_lease);
exception when lock_not_available then
    perform pg_terminate_backend(pid) from ${schema}.fenced_sessions where lease = p_lease;
    perform pg_advisory_xact_lock(${schema}.lock_class(), p_lease);
end
$$;

-- The default is for replicas of schema version 1, which pass none.
create or replace function ${schema}.acquire_lease(p_lease integer, p_replica text, p_least_epoch bigint default 0)
returns table (epoch bigint, subscription text, partition integer, partitions integer, after_crash boolean)
language plpgsql set lock_timeout = '500ms' as $$
begin
    insert into ${schema}.crash_marker select where not exists (select from ${schema}.crash_marker) on conflict do nothing;
    update ${schema}.lease_incarnation set incarnation = ${schema}.incarnation() where incarnation <> ${schema}.incarnation();
    if found then
        update ${schema}.leases set server_started = null;
    end if;

    select coalesce(l.owner <> p_replica and l.server_started = pg_postmaster_start_time(), false) into after_crash
    from ${schema}.leases l where l.id = p_lease for no key update skip locked;
    if not found or exists (select from ${schema}.lease_states s where s.id = p_lease and s.live_owner <> p_replica)
        or exists (select from ${schema}.leases l join ${schema}.subscriptions u on u.name = l.subscription
                   where l.id = p_lease and u.paused_at is not null) then
        return;
    end if;

    perform ${schema}.lock_out_workers(p_lease);
    update ${schema}.leases l
    set epoch = greatest(l.epoch + 1, p_least_epoch), owner = p_replica, server_started = pg_postmaster_start_time()
    where l.id = p_lease returning l.epoch, l.subscription, l.partition into epoch, subscription, partition;
    select u.partitions into partitions from ${schema}.subscriptions u where u.name = acquire_lease.subscription;

    if not after_crash then
        -- These attempts were cut short by an outage of the database, which is not their messages' fault.
        update ${schema}.held_messages h set attempts = h.attempts - 1, state = 'WAITING'
        from ${schema}.feeds f
        where f.subscription = acquire_lease.subscription and h.feed_id = f.id and h.due_at is not null
          and h.state = 'RUNNING' and h.ordering_key % partitions = partition;
    end if;
    return next;
end
$$;

-- The new epoch refuses every further transaction, on replicas of any version, and lets the open ones finish. The owners
-- stay on record until they have wound up, so that their successors do not take this for a crash.
create or replace function ${schema}.pause(p_name text, p_now timestamptz) returns boolean
language plpgsql set lock_timeout = '5s' as $$
begin
    perform from ${schema}.leases where subscription = p_name order by id for no key update;
    update ${schema}.subscriptions set paused_at = p_now where name = p_name and paused_at is null;
    if not found then
        return false;
    end if;
    update ${schema}.leases set epoch = epoch + 1 where subscription = p_name;
    return true;
end
$$;

-- A change of partitions stops them all, so it waits while any has a slow handler. The longer ago the change was asked
-- for, the slower a handler may be, or a subscription whose handlers are all slow would never change.
create or replace function ${schema}.has_slow_handler(p_subscription text) returns boolean
language sql stable as $$
    select exists (
        select from ${schema}.leases l join ${schema}.fenced_sessions f on f.lease = l.id join pg_stat_activity a using (pid)
        where l.subscription = p_subscription and now() - a.xact_start > greatest(interval '2 seconds', (
            select (now() - max(last_start)) / 10 from ${schema}.deployments where subscription = p_subscription)))
$$;

-- Divides a subscription up anew. All new partitions start where the slowest old one was. The inbox keeps every mark
-- past that position, and so tells them what the faster ones had done. Deleting the leases fences whoever still had one.
create or replace function ${schema}.repartition(p_name text, p_replica text) returns void
language plpgsql set lock_timeout = '500ms' as $$
declare
    wanted integer;
begin
    perform from ${schema}.leases where subscription = p_name order by id for no key update;
    if not exists (select from ${schema}.subscriptions where name = p_name and wanted_partitions <> partitions)
        or exists (select from ${schema}.lease_states where subscription = p_name and live_owner <> p_replica) then
        return;
    end if;
    perform ${schema}.lock_out_workers(id) from ${schema}.leases where subscription = p_name order by id;

    -- Only now, so that no relay waits for the workers too. Until here, a replica that starts may ask for another number.
    perform pg_advisory_xact_lock(${schema}.lock_class(), 0);
    select wanted_partitions into wanted from ${schema}.subscriptions where name = p_name and wanted_partitions <> partitions;
    if not found then
        return;
    end if;
    delete from ${schema}.leases where subscription = p_name;

    update ${schema}.feeds set handled = array_fill((select min(p) from unnest(handled) p), array[wanted])
    where subscription = p_name;

    update ${schema}.subscriptions set partitions = wanted where name = p_name;
    insert into ${schema}.leases (subscription, partition) select p_name, generate_series(0, wanted - 1);
end
$$;
