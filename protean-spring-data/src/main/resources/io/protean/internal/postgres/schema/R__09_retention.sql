-- Retention: removing old messages from the log, and refusing a replay that would need them.

-- Fails if events that these subscriptions handle have been removed. It keeps removal out until the transaction ends, by
-- when the caller's replay protects what it needs.
create or replace function ${schema}.require_whole_log(p_names text[], p_accepts_incomplete boolean) returns void
language plpgsql as $$
declare
    gone timestamptz;
begin
    perform pg_advisory_xact_lock_shared(${schema}.lock_class(), -1);
    select max(r.through) into gone from ${schema}.removed_messages r
    where r.kind = 'EVENT' and r.type in (select ${schema}.without_version(taken) from ${schema}.deployments d, unnest(d.types) taken
                                          where d.subscription = any (p_names));
    if gone is not null and not p_accepts_incomplete then
        raise exception 'Retention has removed events through % that % would need', gone, array_to_string(p_names, ' and ')
        using errcode = 'PT003', detail = to_char(gone at time zone 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.US"Z"');
    end if;
end
$$;

-- Whether a row holds a message of this kind that may go once it is old. A row with two counts as the event's.
create or replace function ${schema}.can_expire(m ${schema}.message_log, p_kind text, p_prefix text, p_kept text[]) returns boolean
language sql immutable as $$
    select starts_with(m.type, p_prefix) and case
        when p_kind = 'COMMAND' then m.kind = 'COMMAND' or m.command_id is not null
        else m.kind = 'EVENT' and m.stream_version is null and ${schema}.without_version(m.type) <> all (p_kept) end
$$;

-- Whether a subscription or a broker has yet to get an event. Numbering moves it from the first table to the
-- second in one transaction, so a single snapshot finds it in one of them.
create or replace function ${schema}.is_awaited(p_position bigint, p_brokers text[]) returns boolean
language plpgsql stable set enable_seqscan = off set jit = off set plan_cache_mode = force_generic_plan as $$
begin
    return exists (select from ${schema}.outbox where broker = any (p_brokers) and backfill in (true, false) and message = p_position)
        or exists (select from ${schema}.stream_entries where message = p_position);
end
$$;

-- Removes the commands or the events from rows that the caller has locked, notes that, and returns their number. The other
-- message of a shared row keeps its position and its bytes.
create or replace function ${schema}.remove_messages(p_kind text, p_rows bigint[], p_commands_before timestamptz)
returns bigint
language sql set enable_seqscan = off set enable_mergejoin = off set enable_hashjoin = off set jit = off as $$
    with due as (
        select position, created_at, kind, type, stream, command_at, command_type,
               kind = p_kind as loses_own,
               command_id is not null and (p_kind = 'COMMAND' or created_at < p_commands_before) is true as loses_command,
               command_id is not null as is_shared
        from ${schema}.message_log where position = any (p_rows)),
    whole_rows as (
        delete from ${schema}.message_log m using due
        where m.position = due.position and loses_own and (loses_command or not is_shared)),
    only_commands as (
        update ${schema}.message_log m
        set causation_id = m.command_id::text, scheduled = null,
            command_id = null, command_at = null, command_type = null, command_trace = null, command_data = null
        from due where m.position = due.position and loses_command and not loses_own),
    only_events as (
        update ${schema}.message_log m
        set position = m.position - 1, id = m.command_id, created_at = m.command_at, kind = 'COMMAND', type = m.command_type,
            delivered = false, sequence_id = null, own_stream = null, trace = m.command_trace,
            data = coalesce(m.command_data, m.data),
            command_id = null, command_at = null, command_type = null, command_trace = null, command_data = null
        from due where m.position = due.position and loses_own and is_shared and not loses_command),
    further as (
        delete from ${schema}.further_streams f using due where f.message = due.position and loses_own
        returning due.kind, due.type, f.stream, due.created_at),
    gone as (
        select kind, type, stream, created_at from due where loses_own
        union all select 'COMMAND', command_type, stream, command_at from due where loses_command),
    noted as (
        insert into ${schema}.removed_messages as r (type, category, kind, through)
        select ${schema}.without_version(type), coalesce(split_part(${schema}.plain_stream(stream), '-', 1), ''), kind,
               max(created_at)
        from (select * from gone union all select * from further) everywhere group by 1, 2, 3
        on conflict (type, category, kind) do update set through = greatest(r.through, excluded.through))
    select count(*) from gone
$$;

-- Takes a sweep one batch further, if it is due and no other replica has it. No index has the time, so a sweep goes by
-- position until a whole batch is young.
create or replace function ${schema}.sweep_log(p_domain text, p_prefix text, p_kind text, p_replica text, p_now timestamptz,
    p_before timestamptz, p_commands_before timestamptz, p_kept text[], p_max integer, p_rest interval)
returns table (removed bigint, goes_on boolean)
language plpgsql set enable_seqscan = off set enable_bitmapscan = off set jit = off as $$
declare
    sweep ${schema}.log_sweeps;
    -- A row that is not this old may still have an uncommitted one before it.
    long_ago timestamptz := least(p_before, p_now - interval '5 minutes');
    replaying int8multirange;
    start bigint;
    last bigint;
    last_old bigint;
    first_open bigint;
begin
    removed := 0;
    goes_on := false;
    if pg_try_advisory_xact_lock(${schema}.lock_class(), -1) then
        insert into ${schema}.log_sweeps (domain, kind) values (p_domain, p_kind) on conflict do nothing;
        select * into sweep from ${schema}.log_sweeps s
        where s.domain = p_domain and s.kind = p_kind and (s.owner = p_replica or s.due_at <= now())
          and not exists (select from ${schema}.log_sweeps other
                          where other.domain = p_domain and other.owner <> p_replica and other.due_at > now());
    else
        goes_on := exists (select from ${schema}.log_sweeps s where s.domain = p_domain and s.kind = p_kind and s.owner = p_replica);
    end if;
    if sweep.domain is null then
        return next;
        return;
    end if;

    start := coalesce(sweep.reached, sweep.settled);
    select max(position), max(position) filter (where created_at < long_ago),
           -- Rows from a clock that was far ahead must not end every sweep.
           count(*) = p_max and bool_or(created_at not between p_before and p_now + interval '1 minute')
    into last, last_old, goes_on
    from (select position, created_at from ${schema}.message_log where position > start order by position limit p_max) batch;
    goes_on := goes_on is true;

    select coalesce(range_agg(int8range(least(reached, through), through, '(]')), '{}') into replaying
    from ${schema}.replay_states where not finished;
    removed := ${schema}.remove_messages(p_kind, array(
        select m.position from ${schema}.message_log m
        where m.position > start and m.position <= last and m.created_at < p_before
          and ${schema}.can_expire(m, p_kind, p_prefix, p_kept)
          and (p_kind = 'COMMAND' or not (replaying @> m.position or ${schema}.is_awaited(m.position, (select ${schema}.outbox_brokers()))))
        for update of m skip locked), p_commands_before);

    select min(m.position) into first_open from ${schema}.message_log m
    where m.position > start and m.position <= last and ${schema}.can_expire(m, p_kind, p_prefix, p_kept);
    sweep.busy := sweep.busy + (clock_timestamp() - now());
    update ${schema}.log_sweeps s
    -- A command moves to the position before its row when its event is removed.
    set settled = case when s.blocked or last_old is null then s.settled
                       else greatest(s.settled, least(last_old, first_open - 2)) end,
        reached = case when goes_on then last end,
        blocked = goes_on and (s.blocked or first_open is not null),
        owner = case when goes_on then p_replica end,
        busy = case when goes_on then sweep.busy else '0' end,
        -- Every sweep passes again what a stopped subscription holds back, so it rests in proportion to its work.
        due_at = now() + case when goes_on then interval '10 seconds'
                              when s.blocked then greatest(p_rest, least(sweep.busy * 10, interval '1 hour'))
                              else p_rest end
    where s.domain = p_domain and s.kind = p_kind;
    return next;
end
$$;
