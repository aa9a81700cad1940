-- The log as an event store: loading an aggregate, and replaying events to a subscription.

-- Returns a stream's snapshot of this shape, if it has one within the range, and then the first of the events past it.
create or replace function ${schema}.read_events(p_stream text, p_shape text, p_after bigint, p_through bigint, p_max integer,
    p_bytes integer) returns table (is_snapshot boolean, version bigint, body text)
language plpgsql stable set enable_seqscan = off set enable_bitmapscan = off set enable_sort = off set jit = off
    set plan_cache_mode = force_generic_plan as $$
declare
    bytes bigint := 0;
begin
    select true, s.version, s.state into is_snapshot, version, body from ${schema}.snapshots s
    where s.stream = p_stream and s.shape = p_shape and s.version <= p_through;
    if found then
        p_after := version;
        return next;
    end if;
    for is_snapshot, version, body in
        select false, m.stream_version, ${schema}.body_of(m) from ${schema}.message_log m
        where m.stream = p_stream and m.stream_version > p_after and m.stream_version <= p_through
        order by m.stream_version limit p_max
    loop
        return next;
        bytes := bytes + octet_length(body);
        exit when bytes >= p_bytes;
    end loop;
end
$$;

-- Whether a snapshot may be stored whose aggregate was loaded in this epoch. An erasure since then may have rewritten its events.
create or replace function ${schema}.takes_snapshot(p_stream text, p_epoch bigint) returns boolean
language plpgsql stable as $$
begin
    return not exists (select from ${schema}.erasers
                       where domain = split_part(${schema}.plain_stream(p_stream), '::', 1) and (epoch <> p_epoch or epoch % 2 = 1));
end
$$;

create or replace view ${schema}.replay_states as
select r.*, (select min(p) from ${schema}.feeds f, unnest(f.handled) p where f.id = r.feed_id) as reached,
       (select count(*) from ${schema}.dead_letters d join ${schema}.feeds f on f.id = d.feed_id
        where f.subscription = r.subscription) as dead_letters
from ${schema}.replays r;

-- The caller holds the numbering lock, so no event gets a position meanwhile.
create or replace function ${schema}.skip_to_heads(p_name text) returns void
language plpgsql as $$
begin
    perform ${schema}.open_stream(s.broker, s.category, s.name, null) from ${schema}.streams s, ${schema}.subscriptions u
    where u.name = p_name and s.broker = 'default' and s.category = any (u.categories);

    update ${schema}.feeds f set handled = array_fill(s.head, array[cardinality(f.handled)])
    from ${schema}.streams s where s.id = f.stream_id and f.subscription = p_name;
end
$$;

-- Moves a subscription to the heads of its streams, and has it read what came before those from the log.
create or replace function ${schema}.start_replay(p_name text, p_cleared_by text) returns void
language plpgsql as $$
begin
    perform ${schema}.open_stream('(database)', null, 'log', p_name);
    perform ${schema}.skip_to_heads(p_name);

    delete from ${schema}.replays where subscription = p_name;
    insert into ${schema}.replays (subscription, feed_id, through, is_rebuild, cleared_by, finished)
    select p_name, f.id, ${schema}.end_of_log(), p_cleared_by is not null, p_cleared_by, false
    from ${schema}.feeds f join ${schema}.streams s on s.id = f.stream_id
    where f.subscription = p_name and s.broker = '(database)' and s.name = 'log';
end
$$;

-- Starts the projectors of one projection over, and returns the number of their dead letters.
create or replace function ${schema}.rebuild(p_names text[], p_accepts_incomplete boolean default false) returns bigint
language plpgsql set lock_timeout = '5s' as $$
declare
    own integer[];
    letters bigint;
begin
    perform ${schema}.require_whole_log(p_names, p_accepts_incomplete);
    perform from ${schema}.leases where subscription = any (p_names) order by id for no key update;
    -- That may have waited for a repartition, whose new leases it could not see.
    perform from ${schema}.leases where subscription = any (p_names) order by id for no key update;
    perform ${schema}.lock_out_workers(id) from ${schema}.leases where subscription = any (p_names) order by id;
    -- Only now, so that no relay waits for the workers too.
    perform pg_advisory_xact_lock(${schema}.lock_class(), 0);
    update ${schema}.leases set epoch = epoch + 1, owner = null where subscription = any (p_names);

    own := array(select id from ${schema}.feeds where subscription = any (p_names));
    delete from ${schema}.dead_letters where feed_id = any (own);
    get diagnostics letters = row_count;
    delete from ${schema}.held_messages where feed_id = any (own);
    delete from ${schema}.inbox where feed_id = any (own);
    perform ${schema}.start_replay(name, p_names[1]) from unnest(p_names) name;
    return letters;
end
$$;

-- Returns a replay's next events, and then a row that says where the read ended. An event that had no position in its
-- stream when the replay was asked for, as after a slow commit, is left out: the stream will bring it.
create or replace function ${schema}.read_replay(p_name text, p_after bigint, p_types text[], p_max integer, p_scan integer,
    p_bytes integer) returns table (log_position bigint, message_id text, body text)
language plpgsql stable set enable_seqscan = off set enable_bitmapscan = off set enable_mergejoin = off
    set enable_hashjoin = off set enable_material = off set jit = off as $$
declare
    replay ${schema}.replays := (select r from ${schema}.replays r where r.subscription = p_name);
    -- Counted from the next row, since retention leaves long gaps.
    ended_at bigint := least(replay.through, (select min(position) - 1 from ${schema}.message_log where position > p_after) + p_scan);
    bytes bigint := 0;
    events integer := 0;
begin
    for log_position, message_id, body in
        select m.position, m.id::text, ${schema}.body_of(m) from ${schema}.message_log m
        where m.position > p_after and m.position <= ended_at and m.kind = 'EVENT'
          and (m.delivered or replay.is_rebuild) and ${schema}.without_version(m.type) = any (p_types)
          and not exists (select from ${schema}.outbox o
                          where o.broker = 'default' and o.backfill in (true, false) and o.message = m.position)
          and not exists (select from ${schema}.stream_entries e join ${schema}.feeds f on f.stream_id = e.stream_id
                          where e.message = m.position and f.subscription = p_name and e.position > f.handled[1])
        order by m.position limit p_max
    loop
        return next;
        bytes := bytes + octet_length(body);
        events := events + 1;
        if bytes >= p_bytes or events = p_max then
            ended_at := log_position;
            exit;
        end if;
    end loop;
    return query select greatest(ended_at, p_after), '', '';
end
$$;
