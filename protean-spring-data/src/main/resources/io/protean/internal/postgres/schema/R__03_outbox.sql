-- The outbox and the streams: giving committed events their positions, and reading them by position.

-- A position is valid on one timeline, since another incarnation may give it out again.
create or replace view ${schema}.stream_states as
select s.id, s.broker, s.name, coalesce(s.name <> s.category, false) as backfill, s.is_foreign, s.head, s.published,
       coalesce((select k.timeline from ${schema}.kept_timelines k
                 where k.stream_id = s.id and k.incarnation = (select ${schema}.incarnation())),
                left(encode(sha256(convert_to(extract(epoch from s.created_at) || '/' || (select ${schema}.incarnation()),
                                              'UTF8')), 'hex'), 12)) as timeline,
       greatest(s.pruned, least(s.published, (select min(position) from ${schema}.feeds f, unnest(f.handled) position
                                              where f.stream_id = s.id),
                                (select min(p.position) - 1 from ${schema}.parked_events p where p.stream_id = s.id))) as settled,
       array(select f.subscription from ${schema}.feeds f where f.stream_id = s.id) as subscriptions,
       array(select case when u.partitions = 1 then u.name else u.name || '#' || n || '/' || u.partitions end
             from ${schema}.feeds f join ${schema}.subscriptions u on u.name = f.subscription,
                  generate_series(1, u.partitions) n
             where f.stream_id = s.id and u.uses_broker) as groups
from ${schema}.streams s;

-- Creates a stream if it is missing, and a feed for each subscription that wants it: those of its category, or for
-- another service's stream the one that is named.
create or replace function ${schema}.open_stream(p_broker text, p_category text, p_name text, p_subscriber text) returns void
language plpgsql as $$
begin
    perform pg_advisory_xact_lock(${schema}.lock_class(), 0);
    insert into ${schema}.streams (broker, name, category)
    select p_broker, p_name, p_category
    where not exists (select from ${schema}.streams
                      where broker = p_broker and name = p_name and is_foreign = (p_category is null));

    insert into ${schema}.feeds (subscription, stream_id, handled)
    select u.name, s.id, array_fill(s.pruned, array[u.partitions])
    from ${schema}.streams s, ${schema}.subscriptions u
    where case when s.is_foreign then s.broker = p_broker and s.name = p_name and u.name = p_subscriber
               else s.broker = 'default' and s.category = p_category and s.category = any (u.categories) end
      and not exists (select from ${schema}.feeds f where f.stream_id = s.id and f.subscription = u.name);
end
$$;

-- Moves the oldest rows of the outbox to the ends of their streams. An aggregate's next event cannot be written before
-- its last has committed, so log order is commit order for each aggregate. Being a single statement, this cannot leave
-- its lock with a frozen client.
--
-- It returns a row for each stream. The messages of a run of up to p_read follow that row, which saves their publisher a
-- round trip, until their bodies have reached p_bytes.
--
-- Its commit does not wait for the disk. A crash that undoes it brings the outbox rows back and begins a new timeline.
create or replace function ${schema}.number_events(p_broker text, p_max integer, p_max_backfill integer, p_read integer,
    p_bytes integer) returns table (stream_id integer, first bigint, last bigint, incarnation text, message_id uuid, body text)
language plpgsql set enable_seqscan = off set enable_bitmapscan = off set jit = off
    set plan_cache_mode = force_generic_plan as $$
declare
    ignored text := pg_advisory_xact_lock(${schema}.lock_class(), 0);
    run record;
begin
    for run in
        with taken as (
            delete from ${schema}.outbox o
            where o.ctid = any (array(
                (select n.ctid from ${schema}.outbox n where n.broker = p_broker and not n.backfill order by n.message limit p_max)
                union all
                (select n.ctid from ${schema}.outbox n where n.broker = p_broker and n.backfill order by n.message limit p_max_backfill)
                limit p_max))
            returning o.category, o.stream, o.message)
        select t.category, t.stream, array_agg(t.message order by t.message) as messages from taken t group by 1, 2
    loop
        if incarnation is null then
            -- No position is given out while the marker is missing, as it would be again after the next crash. The commit
            -- that writes the marker waits for the disk, or its transaction id could come again too.
            if not exists (select from ${schema}.crash_marker) then
                insert into ${schema}.crash_marker default values on conflict do nothing;
            -- The first release records what it has published without naming the timeline, so none of its replicas may run.
            elsif (select compact from ${schema}.log_format) then
                ignored := set_config('synchronous_commit', 'off', true);
            end if;
            incarnation := ${schema}.incarnation();
        end if;

        loop
            update ${schema}.streams s set head = s.head + cardinality(run.messages)
            where s.broker = p_broker and s.name = run.stream and not s.is_foreign
            returning s.id, s.head - cardinality(run.messages) + 1, s.head into stream_id, first, last;
            exit when found;
            perform ${schema}.open_stream(p_broker, run.category, run.stream, null);
        end loop;

        insert into ${schema}.stream_entries (stream_id, position, message)
        select number_events.stream_id, first - 1 + e.n, e.message from unnest(run.messages) with ordinality e (message, n);
        message_id := null;
        body := null;
        return next;

        continue when cardinality(run.messages) > p_read or p_bytes <= 0;
        for message_id, body in
            select m.id, ${schema}.body_of(m) from ${schema}.message_log m where m.position = any (run.messages) order by m.position
        loop
            return next;
            p_bytes := p_bytes - octet_length(body);
            exit when p_bytes <= 0;
        end loop;
    end loop;
end
$$;

-- The brokers that have an event in the outbox, or a stream and so may get one.
create or replace function ${schema}.outbox_brokers() returns text[]
language sql stable set enable_seqscan = off set jit = off as $$
    with recursive waiting (name) as (
        select min(broker) from ${schema}.outbox
        union all
        select (select min(broker) from ${schema}.outbox where broker > name) from waiting where name is not null)
    select array(select name from waiting where name is not null union select broker from ${schema}.streams union select 'default')
$$;

-- The events that wait in the outbox, for each stream. A lane with more than 5,000 is not counted: it is cut into slices,
-- and the first rows of each slice stand for the whole of it.
create or replace function ${schema}.outbox_sizes() returns table (broker text, stream text, events bigint, oldest bigint)
language sql stable set enable_seqscan = off set enable_bitmapscan = off set jit = off as $$
    with lanes as materialized (
        select name, lane, ends.first, ends.last,
               exists (select from ${schema}.outbox where broker = name and backfill = lane offset 5000) as is_large
        from unnest(${schema}.outbox_brokers()) name, unnest(array[false, true]) lane,
             lateral (select min(message) as first, max(message) as last from ${schema}.outbox
                      where broker = name and backfill = lane) ends
        where ends.first is not null),
    slices as (
        select name, lane, start, least(start + width, last + 1) as beyond, case when is_large then 250 end as most
        from lanes, lateral (select (last - first) / case when is_large then 20 else 1 end + 1 as width) cut,
             generate_series(first, last, width) start)
    select name, sample.stream, round(sum(sample.weight))::bigint, min(sample.message)
    from slices, lateral (
        select o.stream, o.message,
               case when count(*) over () = most then (beyond - start)::float8 / (max(o.message) over () - start + 1) else 1 end
        from (select stream, message from ${schema}.outbox
              where broker = name and backfill = lane and message >= start and message < beyond
              order by message limit most) o) sample (stream, message, weight)
    group by 1, 2
$$;

-- Returns the first messages of a range, until their bodies have reached the given size.
create or replace function ${schema}.read_stream(p_stream integer, p_from bigint, p_through bigint, p_bytes integer)
returns table (stream_position bigint, message_id text, body text)
language plpgsql stable set enable_seqscan = off set enable_bitmapscan = off set enable_mergejoin = off
    set enable_hashjoin = off set enable_sort = off set jit = off set plan_cache_mode = force_generic_plan as $$
declare
    bytes bigint := 0;
begin
    for stream_position, message_id, body in
        select e.position, coalesce(m.id::text, 'missing'), case when m.id is null then '' else ${schema}.body_of(m) end
        from ${schema}.stream_entries e left join ${schema}.message_log m on m.position = e.message
        where e.stream_id = p_stream and e.position between p_from and p_through
        order by e.position
    loop
        return next;
        bytes := bytes + octet_length(body);
        exit when bytes >= p_bytes;
    end loop;
end
$$;
