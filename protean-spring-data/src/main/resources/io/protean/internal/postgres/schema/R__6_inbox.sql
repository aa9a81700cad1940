-- The inbox, which lets a message take effect once, and the messages that are held for later.

create or replace function ${schema}.claim(p_lease integer, p_epoch bigint, p_feed integer, p_positions bigint[], p_ids text[],
    p_keys bigint[], p_held_under integer[]) returns setof text
language plpgsql set enable_seqscan = off set enable_bitmapscan = off set jit = off
    set plan_cache_mode = force_generic_plan as $$
declare
    ignored text := ${schema}.fence(p_lease, p_epoch);
    marked ${schema}.inbox[];
begin
    -- Nearly always these are our own events, new, with nothing held before them. Setting up the general statements below
    -- would take longer than all the rest.
    if cardinality(p_positions) = 1 and p_positions[1] > 0 then
        insert into ${schema}.inbox (feed_id, position, foreign_id)
        select p_feed, p_positions[1], '' where not exists (
            select from ${schema}.held_messages h where h.feed_id = p_held_under[1] and h.ordering_key = p_keys[1])
        on conflict do nothing;
    else
        -- ON CONFLICT writes a further WAL record for each row. A batch that meets an uncommitted mark fails, and is redone
        -- one by one.
        insert into ${schema}.inbox (feed_id, position, foreign_id)
        select p_feed, unnest(p_positions), ''
        where 0 <> all (p_positions)
          and not exists (select from ${schema}.inbox i where i.feed_id = p_feed and i.position = any (p_positions))
          and not exists (select from ${schema}.held_messages h
                          where h.feed_id = any (p_held_under) and h.ordering_key = any (p_keys));
    end if;
    if found then
        for n in 1..cardinality(p_positions) loop
            return next 'FRESH';
        end loop;
        return;
    end if;

    with inserted as (
        insert into ${schema}.inbox as i (feed_id, position, foreign_id)
        select p_feed, w.position, case when w.position = 0 then sha256(convert_to(p_ids[w.n], 'UTF8')) else '' end
        from unnest(p_positions) with ordinality w (position, n) on conflict do nothing
        returning i)
    select array_agg(inserted.i) into marked from inserted;

    return query
    with wanted as (
        select w.position, w.key, w.held_under, w.n,
               case when w.position = 0 then sha256(convert_to(w.id, 'UTF8')) else '' end as foreign_id
        from unnest(p_positions, p_ids, p_keys, p_held_under) with ordinality w (position, id, key, held_under, n))
    select case when m.position is null
                  or row_number() over (partition by wanted.position, wanted.foreign_id order by wanted.n) > 1 then 'DONE'
                when (select true from ${schema}.held_messages h
                      where h.feed_id = wanted.held_under and h.ordering_key = wanted.key limit 1) then 'BEHIND'
                else 'FRESH' end
    from wanted left join unnest(marked) m on m.position = wanted.position and m.foreign_id = wanted.foreign_id
    order by wanted.n;
end
$$;

create or replace function ${schema}.advance_feed(p_lease integer, p_epoch bigint, p_feed integer, p_position bigint) returns void
language sql as $$
    select ${schema}.fence(p_lease, p_epoch);
    update ${schema}.feeds f set handled[l.partition + 1] = greatest(f.handled[l.partition + 1], p_position)
    from ${schema}.leases l where f.id = p_feed and l.id = p_lease;
$$;

create or replace function ${schema}.held_keys(p_feed integer, p_keys bigint[]) returns setof bigint
language plpgsql stable set enable_seqscan = off set enable_bitmapscan = off set jit = off
    set plan_cache_mode = force_generic_plan as $$
begin
    return query
    select key from unnest(p_keys) key
    where (select true from ${schema}.held_messages h where h.feed_id = p_feed and h.ordering_key = key limit 1);
end
$$;

-- The first held message of each aggregate, soonest due first.
create or replace function ${schema}.scheduled_messages(p_feeds integer[], p_partition integer, p_partitions integer,
    p_except bigint[], p_max integer) returns setof ${schema}.held_messages
language sql stable set enable_seqscan = off set enable_bitmapscan = off set jit = off as $$
    select h.* from unnest(p_feeds) feed,
        lateral (select * from ${schema}.held_messages
                 where feed_id = feed and due_at is not null and id <> all (p_except)
                   and ordering_key % p_partitions = p_partition
                 order by due_at limit p_max) h
    order by h.due_at, h.id limit p_max
$$;

-- As scheduled_messages, for an application with a clock of its own: those that are due. A scheduled command or a timeout goes by
-- that clock until its first attempt, and every other message by the real time.
create or replace function ${schema}.due_messages(p_feeds integer[], p_partition integer, p_partitions integer,
    p_except bigint[], p_max integer, p_now timestamptz, p_schedule_feed integer, p_clock timestamptz)
returns setof ${schema}.held_messages
language sql stable set enable_seqscan = off set enable_bitmapscan = off set jit = off as $$
    select h.* from unnest(p_feeds) feed,
        lateral (select * from ${schema}.held_messages
                 where feed_id = feed and due_at <= greatest(p_now, p_clock) and id <> all (p_except)
                   and ordering_key % p_partitions = p_partition
                   and due_at <= case when feed = p_schedule_feed and attempts = 0 and cause = '' then p_clock else p_now end
                 order by due_at limit p_max) h
    order by h.due_at, h.id limit p_max
$$;

-- The messages that wait directly behind one, if that is the first of its aggregate.
create or replace function ${schema}.held_behind(p_feed integer, p_key bigint, p_id bigint, p_max integer, p_bytes integer)
returns setof ${schema}.held_messages
language sql stable set enable_seqscan = off set enable_bitmapscan = off set jit = off as $$
    select (chain.h).*
    from (select h, min((h).id) over earlier as first, count((h).due_at) over earlier as scheduled,
                 sum(octet_length((h).body)) over earlier as bytes
          from (select h from ${schema}.held_messages h where feed_id = p_feed and ordering_key = p_key
                order by feed_id, ordering_key, id limit p_max + 1) rows
          window earlier as (order by (h).id)) chain
    where first = p_id and (chain.h).id > p_id and scheduled = 1 and bytes <= p_bytes
    order by (chain.h).id
$$;

create or replace function ${schema}.update_held(p_lease integer, p_epoch bigint, p_id bigint, p_attempts integer, p_state text,
    p_cause text, p_due timestamptz) returns void
language sql set enable_seqscan = off set jit = off as $$
    select ${schema}.fence(p_lease, p_epoch);
    update ${schema}.held_messages set attempts = p_attempts, state = p_state, cause = p_cause, due_at = p_due
    where id = p_id;
$$;

create or replace function ${schema}.release_held(p_lease integer, p_epoch bigint, p_id bigint, p_now timestamptz) returns boolean
language plpgsql set enable_seqscan = off set jit = off as $$
declare
    released record;
begin
    perform ${schema}.fence(p_lease, p_epoch);
    delete from ${schema}.held_messages where id = p_id returning feed_id, ordering_key into released;
    if not found then
        return false;
    end if;
    update ${schema}.held_messages set due_at = p_now
    where due_at is null and id = (select id from ${schema}.held_messages
                                   where feed_id = released.feed_id and ordering_key = released.ordering_key
                                   order by feed_id, ordering_key, id limit 1);
    return true;
end
$$;

-- It does not wait for a message that is being handled, whose transaction may be waiting for the caller's.
create or replace function ${schema}.cancel_held(p_feed integer, p_key bigint, p_message text) returns void
language sql set enable_seqscan = off set jit = off as $$
    delete from ${schema}.held_messages where id = any (array(
        select id from ${schema}.held_messages
        where feed_id = p_feed and ordering_key = p_key and message_id = p_message for update skip locked))
$$;

create or replace function ${schema}.take_early_event(p_manager text, p_process text) returns setof bytea
language sql set enable_seqscan = off set jit = off as $$
    delete from ${schema}.early_events where ctid = (
        select ctid from ${schema}.early_events where manager = p_manager and process = p_process
        order by id limit 1 for update)
    returning body
$$;
