-- Housekeeping: deleting, in portions, what is no longer needed.

-- Declares entries unneeded. It shares a lock with open_stream, so that a new feed never starts among them.
create or replace function ${schema}.settle_streams(p_unread_before timestamptz, p_max integer) returns void
language plpgsql set enable_seqscan = off set jit = off as $$
begin
    perform pg_advisory_xact_lock(${schema}.lock_class(), 0);
    update ${schema}.streams s set pruned = unneeded.through
    from (select state.id,
                 case when state.broker <> 'default' or state.subscriptions <> '{}' then state.settled
                      else (select max(e.position) from ${schema}.stream_entries e
                            where e.stream_id = state.id and e.position between own.pruned and own.pruned + p_max
                              and e.numbered_at < p_unread_before)
                 end as through
          from ${schema}.stream_states state join ${schema}.streams own using (id)) unneeded
    where s.id = unneeded.id and unneeded.through > s.pruned;
end
$$;

create or replace function ${schema}.prune_entries(p_max integer) returns bigint
language sql set enable_seqscan = off set jit = off as $$
    with gone as (
        delete from ${schema}.stream_entries where ctid = any (array(
            select e.ctid from ${schema}.streams s,
                lateral (select ctid from ${schema}.stream_entries where stream_id = s.id and position <= s.pruned
                         limit p_max for update skip locked) e
            limit p_max))
        returning 1)
    select count(*) from gone
$$;

-- Each domain has retentions of its own.
create or replace function ${schema}.prune_inbox(p_domain text, p_foreign_retention interval, p_max integer) returns bigint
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
            where f.subscription in (select ${schema}.subscriptions_of(p_domain))
            limit p_max))
        returning 1)
    select count(*) from gone
$$;

create or replace function ${schema}.prune_processes(p_domain text, p_retention interval, p_max integer)
returns table (instances bigint, events bigint)
language sql set enable_seqscan = off set jit = off as $$
    with others as (select array(select name from ${schema}.subscriptions
                                 except select ${schema}.subscriptions_of(p_domain)) as managers),
    instances as (
        delete from ${schema}.processes where ctid = any (array(
            select p.ctid from ${schema}.processes p, others
            where idle_since < now() - p_retention and manager <> all (others.managers)
            limit p_max for update of p skip locked))
        returning 1),
    events as (
        delete from ${schema}.early_events where ctid = any (array(
            select e.ctid from ${schema}.early_events e, others
            where kept_at < now() - p_retention and manager <> all (others.managers)
            limit p_max for update of e skip locked))
        returning 1)
    select (select count(*) from instances), (select count(*) from events)
$$;
