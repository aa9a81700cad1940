-- The inbox, which lets a message take effect once, and the messages that are held for later.
--
-- A query for one aggregate's queue gives the key as a range. With an equality, statistics that know of one long queue make
-- the planner expect a match at once, and walk that queue by any index.

-- The first of an aggregate's held messages, if it has any. It has no settings, so that it becomes part of the caller's plan.
create or replace function ${schema}.first_held(p_feed integer, p_key bigint) returns setof bigint
language sql stable as $$
    select id from ${schema}.held_messages where feed_id = p_feed and ordering_key between p_key and p_key
    order by ordering_key, id limit 1
$$;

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
        select p_feed, p_positions[1], '' where not exists (select from ${schema}.first_held(p_held_under[1], p_keys[1]))
        on conflict do nothing;
    else
        -- ON CONFLICT writes a further WAL record for each row. A batch that meets an uncommitted mark fails, and is redone
        -- one by one.
        insert into ${schema}.inbox (feed_id, position, foreign_id)
        select p_feed, unnest(p_positions), ''
        where 0 <> all (p_positions)
          and not exists (select from ${schema}.inbox i where i.feed_id = p_feed and i.position = any (p_positions))
          and not exists (select from unnest(p_held_under, p_keys) w (feed, key), ${schema}.first_held(w.feed, w.key));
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
                -- The lock keeps an operator from emptying the aggregate's queue before this message has joined it,
                -- after which nothing would make it due.
                when (select true from ${schema}.held_messages h
                      where h.feed_id = wanted.held_under and h.ordering_key between wanted.key and wanted.key
                      order by h.ordering_key desc, h.id desc limit 1 for key share) then 'BEHIND'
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

create or replace function ${schema}.save_cursors(p_lease integer, p_epoch bigint, p_feed integer, p_partitions integer[],
    p_offsets bigint[], p_generations text[]) returns void
language sql as $$
    select ${schema}.fence(p_lease, p_epoch);
    insert into ${schema}.cursors (feed_id, partition, next_offset, generation)
    select p_feed, * from unnest(p_partitions, p_offsets, p_generations)
    on conflict (feed_id, partition) do update set next_offset = excluded.next_offset, generation = excluded.generation;
$$;

create or replace function ${schema}.held_keys(p_feed integer, p_keys bigint[]) returns setof bigint
language plpgsql stable set enable_seqscan = off set enable_bitmapscan = off set jit = off
    set plan_cache_mode = force_generic_plan as $$
begin
    return query
    select key from unnest(p_keys) key, ${schema}.first_held(p_feed, key);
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
                 bool_or((h).state = 'DEAD') over earlier as blocked,
                 sum(octet_length((h).body)) over earlier as bytes
          from (select h from ${schema}.held_messages h where feed_id = p_feed and ordering_key between p_key and p_key
                order by ordering_key, id limit p_max + 1) rows
          window earlier as (order by (h).id)) chain
    where first = p_id and (chain.h).id > p_id and scheduled = 1 and not blocked and bytes <= p_bytes
    order by (chain.h).id
$$;

create or replace function ${schema}.update_held(p_lease integer, p_epoch bigint, p_id bigint, p_attempts integer, p_state text,
    p_cause text, p_due timestamptz) returns void
language sql set enable_seqscan = off set jit = off as $$
    select ${schema}.fence(p_lease, p_epoch);
    update ${schema}.held_messages set attempts = p_attempts, state = p_state, cause = p_cause, due_at = p_due
    where id = p_id and state <> 'DEAD';
$$;

-- Makes an aggregate's first held message due, unless it is so already or keeps the place of a dead letter.
create or replace function ${schema}.wake_first_held(p_feed integer, p_key bigint, p_now timestamptz) returns void
language plpgsql set enable_seqscan = off set jit = off as $$
begin
    update ${schema}.held_messages set due_at = p_now
    where due_at is null and state <> 'DEAD' and id = (select * from ${schema}.first_held(p_feed, p_key));
end
$$;

-- Removes messages of one aggregate, up to the first that is gone or has become a dead letter, and returns their number.
create or replace function ${schema}.remove_held(p_ids bigint[], p_now timestamptz) returns integer
language plpgsql set enable_seqscan = off set jit = off as $$
declare
    removed integer := 0;
    gone record;
    last record;
begin
    while removed < cardinality(p_ids) loop
        delete from ${schema}.held_messages where id = p_ids[removed + 1] and state <> 'DEAD'
        returning feed_id, ordering_key into gone;
        exit when not found;
        last := gone;
        removed := removed + 1;
    end loop;
    if removed > 0 then
        perform ${schema}.wake_first_held(last.feed_id, last.ordering_key, p_now);
    end if;
    return removed;
end
$$;

create or replace function ${schema}.release_in_order(p_lease integer, p_epoch bigint, p_ids bigint[], p_now timestamptz)
returns integer
language plpgsql as $$
begin
    perform ${schema}.fence(p_lease, p_epoch);
    return ${schema}.remove_held(p_ids, p_now);
end
$$;

-- It does not wait for a message that is being handled, whose transaction may be waiting for the caller's.
create or replace function ${schema}.cancel_held(p_feed integer, p_key bigint, p_message text) returns void
language sql set enable_seqscan = off set jit = off as $$
    delete from ${schema}.held_messages where id = any (array(
        select id from ${schema}.held_messages
        where feed_id = p_feed and ordering_key between p_key and p_key and message_id = p_message for update skip locked))
$$;

create or replace function ${schema}.take_early_event(p_manager text, p_process text) returns setof bytea
language sql set enable_seqscan = off set jit = off as $$
    delete from ${schema}.early_events where ctid = (
        select ctid from ${schema}.early_events where manager = p_manager and process = p_process
        order by id limit 1 for update)
    returning body
$$;

-- Copies a held message to the dead letters. If that holds its aggregate, the row stays behind to keep its place.
create or replace function ${schema}.make_dead_letter(p_id bigint, p_failed_at timestamptz, p_attempts integer,
    p_mirrored boolean, p_type text, p_tenant text, p_replica text, p_cause text, p_holds boolean) returns boolean
language plpgsql set enable_seqscan = off set jit = off as $$
declare
    made bigint;
begin
    insert into ${schema}.dead_letters (feed_id, ordering_key, failed_at, attempts, mirrored, message_id, type, entry_id,
                                        replica, cause, body, tenant)
    select feed_id, ordering_key, p_failed_at, p_attempts, p_mirrored, message_id, p_type, entry_id, p_replica, p_cause, body,
           p_tenant
    from ${schema}.held_messages where id = p_id and state <> 'DEAD' for update
    returning id into made;
    if made is not null and p_holds then
        insert into ${schema}.holding_letters (letter, place) values (made, p_id);
        update ${schema}.held_messages set state = 'DEAD', due_at = null, cause = '' where id = p_id;
    end if;
    return made is not null;
end
$$;

-- Whoever changes an aggregate's held messages with no lease calls this first. It waits for the worker that is handling
-- the first of them, which would otherwise make a message due that is just being taken away.
create or replace function ${schema}.lock_first_held(p_feed integer, p_key bigint) returns void
language plpgsql set enable_seqscan = off set jit = off as $$
begin
    perform from ${schema}.held_messages where feed_id = p_feed and ordering_key between p_key and p_key
    order by ordering_key, id limit 1 for no key update;
end
$$;

create or replace function ${schema}.give_up_held(p_id bigint, p_type text, p_tenant text, p_names_aggregate boolean,
    p_replica text, p_cause text, p_now timestamptz) returns boolean
language plpgsql set lock_timeout = '5s' set enable_seqscan = off set jit = off as $$
begin
    perform ${schema}.lock_first_held(feed_id, ordering_key) from ${schema}.held_messages where id = p_id;
    if not coalesce((
        select ${schema}.make_dead_letter(
            h.id, p_now, h.attempts, u.uses_broker and not s.is_foreign, p_type, p_tenant, p_replica,
            case when h.cause = '' or h.state = 'RUNNING' then p_cause else h.cause end,
            u.holds_aggregates and p_names_aggregate and not (s.broker = '(database)' and s.name = 'scheduled'))
        from ${schema}.held_messages h join ${schema}.feeds f on f.id = h.feed_id
             join ${schema}.streams s on s.id = f.stream_id join ${schema}.subscriptions u on u.name = f.subscription
        where h.id = p_id), false) then
        return false;
    end if;
    perform ${schema}.remove_held(array[p_id], p_now);
    return true;
end
$$;

-- Frees the place of a dead letter that has gone. A replay has just appended a copy of the message, which gets that place
-- instead. This is a trigger so that a replay or a purge by a replica of any version, or by hand, strands nothing.
create or replace function ${schema}.free_place() returns trigger
language plpgsql set lock_timeout = '5s' set enable_seqscan = off set jit = off as $$
declare
    place bigint;
begin
    delete from ${schema}.holding_letters h where h.letter = old.id returning h.place into place;
    if not found then
        return null;
    end if;
    perform ${schema}.lock_first_held(old.feed_id, old.ordering_key);
    delete from ${schema}.held_messages
    where feed_id = old.feed_id and ordering_key between old.ordering_key and old.ordering_key
      and message_id = old.message_id and state = 'WAITING' and attempts = 0;
    if found then
        update ${schema}.held_messages set state = 'WAITING', attempts = 0 where id = place;
    else
        delete from ${schema}.held_messages where id = place;
    end if;
    perform ${schema}.wake_first_held(old.feed_id, old.ordering_key, now());
    return null;
end
$$;

create or replace trigger free_place after delete on ${schema}.dead_letters
for each row execute function ${schema}.free_place();
