-- Only replicas of earlier schema versions call these. They stay for as long as such a replica may run beside a newer one.

-- Such a replica calls this as it starts. It reads histories straight from the log's rows, so these must be full ones.
create or replace function ${schema}.register_subscription(p_name text, p_serving boolean, p_categories text[],
    p_uses_broker boolean, p_partitions integer, p_deployment text, p_types text[]) returns void
language plpgsql as $$
declare
    reached bigint;
begin
    select compact_after into reached from ${schema}.log_format for update;
    -- That is a million rows. More would keep the replica from starting for minutes.
    if (select max(position) from ${schema}.message_log) - reached > 2000000 then
        raise exception 'A later version of Protean has written the message log in a form that this one cannot read'
        using hint = 'Start that version, or rewrite the log first with: call ${schema}.expand_log()';
    end if;
    -- The bulk comes first, while appends can go on.
    while reached is not null loop
        reached := ${schema}.expand_after(reached, 5000);
    end loop;
    while ${schema}.write_full_rows(clock_timestamp() + interval '1 minute', 5000) loop
    end loop;
    perform ${schema}.register_deployment(p_name, p_serving, p_categories, p_uses_broker, p_partitions, p_deployment, p_types);
end
$$;

create or replace function ${schema}.prune_inbox(p_foreign_retention interval, p_max integer) returns bigint
language sql set enable_seqscan = off set jit = off as $$
    with gone as (
        delete from ${schema}.inbox where ctid = any (array(
            select i.ctid from ${schema}.feeds f,
                lateral (select ctid from ${schema}.inbox
                         where feed_id = f.id and position between 1 and (select min(p) from unnest(f.handled) p)
                         limit p_max for update skip locked) i
            union all
            select i.ctid from ${schema}.feeds f,
                lateral (select ctid from ${schema}.inbox
                         where feed_id = f.id and position = 0 and marked_at < (
                             select max(marked_at) - p_foreign_retention from ${schema}.inbox
                             where feed_id = f.id and position = 0)
                         limit p_max for update skip locked) i
            limit p_max))
        returning 1)
    select count(*) from gone
$$;

create or replace function ${schema}.prune_processes(p_retention interval, p_max integer)
returns table (instances bigint, events bigint)
language sql set enable_seqscan = off set jit = off as $$
    with instances as (
        delete from ${schema}.processes where ctid = any (array(
            select ctid from ${schema}.processes where idle_since < now() - p_retention limit p_max for update skip locked))
        returning 1),
    events as (
        delete from ${schema}.early_events where ctid = any (array(
            select ctid from ${schema}.early_events where kept_at < now() - p_retention limit p_max for update skip locked))
        returning 1)
    select (select count(*) from instances), (select count(*) from events)
$$;

create or replace function ${schema}.number_outbox(p_broker text, p_max integer, p_max_backfill integer)
returns table (first bigint, state ${schema}.stream_states)
language plpgsql set enable_seqscan = off set jit = off as $$
declare
    run record;
begin
    for run in select n.stream_id, n.first from ${schema}.number_events(p_broker, p_max, p_max_backfill, 0, 0) n loop
        first := run.first;
        select s.* into state from ${schema}.stream_states s where s.id = run.stream_id;
        return next;
    end loop;
end
$$;

-- Its caller goes on with the messages that it read along with this one, whatever the answer. So one that an operator has
-- given up on must fail the transaction, or those behind it would pass it.
create or replace function ${schema}.release_held(p_lease integer, p_epoch bigint, p_id bigint, p_now timestamptz) returns boolean
language plpgsql set enable_seqscan = off set jit = off as $$
begin
    if ${schema}.release_in_order(p_lease, p_epoch, array[p_id], p_now) = 1 then
        return true;
    end if;
    if exists (select from ${schema}.held_messages where id = p_id) then
        raise exception 'the message % has become a dead letter', p_id using errcode = 'PT001';
    end if;
    return false;
end
$$;
