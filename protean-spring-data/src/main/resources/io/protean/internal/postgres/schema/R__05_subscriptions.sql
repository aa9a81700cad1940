-- Subscriptions: registering and dropping them, and asking how far they have got.

-- Moves a new subscription past every event that has committed, those that are still in the outbox included.
create or replace function ${schema}.start_from_now(p_name text) returns void
language plpgsql as $$
declare
    last bigint := ${schema}.end_of_log();
    waits_for_disk text := current_setting('synchronous_commit');
begin
    while exists (select from ${schema}.outbox where broker = 'default' and backfill in (true, false) and message <= last) loop
        perform ${schema}.number_events('default', 5000, 5000, 0, 0);
    end loop;
    perform set_config('synchronous_commit', waits_for_disk, true);
    perform ${schema}.skip_to_heads(p_name);
end
$$;

-- p_start is 'BEGINNING', 'NOW', or null for what is usual for the subscription's type. Only a new subscription goes by it.
create or replace function ${schema}.register_deployment(p_name text, p_serving boolean, p_categories text[],
    p_uses_broker boolean, p_partitions integer, p_deployment text, p_types text[], p_start text default null,
    p_accepts_incomplete boolean default false) returns void
language plpgsql as $$
declare
    is_new boolean;
begin
    perform pg_advisory_xact_lock(${schema}.lock_class(), 0);
    is_new := not exists (select from ${schema}.subscriptions where name = p_name);
    insert into ${schema}.subscriptions as u (name, categories, uses_broker, partitions, wanted_partitions)
    values (p_name, p_categories, p_uses_broker, p_partitions, p_partitions)
    on conflict (name) do update
    set categories = array(select distinct unnest(u.categories || p_categories)),
        uses_broker = case when p_serving then p_uses_broker else u.uses_broker end,
        wanted_partitions = case when p_serving then p_partitions else u.wanted_partitions end;

    insert into ${schema}.leases (subscription, partition)
    select p_name, generate_series(0, p_partitions - 1)
    where not exists (select from ${schema}.leases where subscription = p_name);

    insert into ${schema}.deployments (id, subscription, types) values (p_deployment, p_name, p_types)
    on conflict (id) do update set last_start = clock_timestamp(), seen_at = now();

    delete from ${schema}.replicas where expires_at < now() - interval '1 day';

    if not is_new or p_categories = '{}' then
        return;
    elsif p_start = 'NOW' then
        perform ${schema}.start_from_now(p_name);
    elsif p_start = 'BEGINNING' or not p_uses_broker and exists (
            select from ${schema}.streams where broker = 'default' and category = any (p_categories) and head > 0) then
        perform ${schema}.require_whole_log(array[p_name], p_accepts_incomplete);
        perform ${schema}.start_replay(p_name, null);
        -- As a rebuild does, it then gets the events that were handled inline too.
        update ${schema}.replays set is_rebuild = true where subscription = p_name and p_start = 'BEGINNING';
    end if;
end
$$;

create or replace function ${schema}.drop_subscription(p_name text) returns bigint
language plpgsql as $$
declare
    dropped integer[] := array(select id from ${schema}.feeds where subscription = p_name);
    letters bigint := (select count(*) from ${schema}.dead_letters where feed_id = any (dropped));
begin
    perform from ${schema}.leases where subscription = p_name order by id for no key update;
    perform ${schema}.lock_out_workers(id) from ${schema}.leases where subscription = p_name order by id;
    delete from ${schema}.subscriptions where name = p_name;
    delete from ${schema}.inbox where feed_id = any (dropped);
    delete from ${schema}.cursors where feed_id = any (dropped);
    delete from ${schema}.processes where manager = p_name;
    delete from ${schema}.early_events where manager = p_name;
    return letters;
end
$$;

-- A subscription with no domain on record goes by its name, or else by its streams. If neither tells, every domain sees it.
create or replace function ${schema}.subscriptions_of(p_domain text) returns setof text
language sql stable as $$
    select u.name from ${schema}.subscriptions u
    where p_domain = coalesce(
        u.domain,
        (select known.name from (select domain from ${schema}.subscriptions
                                 union select split_part(category, '::', 1) from ${schema}.streams) known (name)
         where known.name = split_part(u.name, '.', 1)),
        split_part(u.categories[1], '::', 1),
        p_domain)
$$;

create or replace function ${schema}.outcome_of(p_name text, p_positions bigint[], p_ids text[], p_keys bigint[]) returns text
language sql stable set enable_seqscan = off set enable_mergejoin = off set enable_hashjoin = off set jit = off as $$
    with own as (select * from ${schema}.feeds where subscription = p_name)
    select case
        when exists (select from ${schema}.replays where subscription = p_name and not finished)
          or exists (select from ${schema}.outbox
                     where broker = 'default' and backfill in (true, false) and message = any (p_positions))
          or exists (select from ${schema}.stream_entries e join own on own.stream_id = e.stream_id
                     where e.message = any (p_positions) and e.position > any (own.handled)
                       and not exists (select from ${schema}.inbox i where i.feed_id = own.id and i.position = e.position))
          or exists (select from ${schema}.held_messages h join own on own.id = h.feed_id
                     where h.ordering_key = any (p_keys) and h.message_id = any (p_ids) and h.state <> 'DEAD') then 'PENDING'
        when exists (select from ${schema}.dead_letters d join own on own.id = d.feed_id
                     where d.message_id = any (p_ids)) then 'FAILED'
        else 'HANDLED' end
$$;

-- As outcome_of, for every event through a position of the log, and for all that the subscription holds.
create or replace function ${schema}.outcome_through(p_name text, p_position bigint) returns text
language sql stable set enable_seqscan = off set enable_mergejoin = off set enable_hashjoin = off set jit = off as $$
    with own as (select * from ${schema}.feeds where subscription = p_name)
    select case
        when exists (select from ${schema}.dead_letters d join own on own.id = d.feed_id) then 'FAILED'
        when exists (select from ${schema}.replays where subscription = p_name and not finished)
          or exists (select from ${schema}.held_messages h join own on own.id = h.feed_id)
          or exists (select from ${schema}.outbox o, ${schema}.subscriptions u
                     where o.broker = 'default' and o.backfill in (true, false) and o.message <= p_position
                       and u.name = p_name and o.category = any (u.categories))
          or exists (select from own join ${schema}.stream_entries e on e.stream_id = own.stream_id
                     where e.position > (select min(p) from unnest(own.handled) p) and e.message <= p_position
                       and not exists (select from ${schema}.inbox i where i.feed_id = own.id and i.position = e.position))
            then 'PENDING'
        else 'HANDLED' end
$$;

-- Whether these subscriptions have nothing left to do but what is scheduled for later or waits behind a dead letter. An
-- event of a type that a subscription does not take gets no mark, and is not waited for. p_clock is the application's time.
create or replace function ${schema}.is_idle_at(p_names text[], p_clock timestamptz) returns boolean
language sql stable set jit = off as $$
    with own as (select * from ${schema}.feeds where subscription = any (p_names))
    select not exists (select from ${schema}.replays where subscription = any (p_names) and not finished)
       and not exists (select from ${schema}.outbox o, ${schema}.subscriptions u
                       where o.broker = 'default' and u.name = any (p_names) and o.category = any (u.categories))
       and not exists (select from ${schema}.held_messages h join own on own.id = h.feed_id
                       join ${schema}.streams s on s.id = own.stream_id
                       where case when h.due_at is null
                                  then (select state <> 'DEAD' from ${schema}.held_messages
                                        where feed_id = h.feed_id and ordering_key between h.ordering_key and h.ordering_key
                                        order by ordering_key, id limit 1)
                                  else h.attempts > 0 or h.cause <> '' or h.due_at <= case
                                      when s.broker = '(database)' and s.name = 'scheduled' then p_clock else now() end end)
       and not exists (select from own join ${schema}.stream_entries e on e.stream_id = own.stream_id
                                       join ${schema}.message_log m on m.position = e.message
                       where e.position > any (own.handled)
                         and exists (select from ${schema}.deployments d, unnest(d.types) taken
                                     where d.subscription = own.subscription
                                       and split_part(taken, '.', 2) = split_part(m.type, '.', 2))
                         and not exists (select from ${schema}.inbox i
                                         where i.feed_id = own.id and i.position = e.position))
$$;

create or replace function ${schema}.is_idle(p_names text[]) returns boolean
language sql stable as $$
    select ${schema}.is_idle_at(p_names, now())
$$;
