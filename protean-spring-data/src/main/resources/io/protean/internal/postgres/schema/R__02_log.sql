-- The message log: appending to it, and turning its compact rows back into messages.

-- Builds, byte for byte, what MessageWriter wrote. No text in a compact row needs escaping.
create or replace function ${schema}.wire_format(id uuid, created_at timestamptz, kind text, type text, stream text,
    sequence_id text, asynchronous boolean, priority integer, correlation_id text, causation_id text, origin_stream text,
    actor text, tenant text, attributes text, trace text, data text) returns text
language sql stable as $$
    select format(
        '{"data":%s,"metadata":{"headers":{"id":"%s","time":"%s+00:00","type":"%s","stream":"%s","traceparent":%s,'
        '"idempotency_key":null,"deadline":null},"envelope":{"specversion":"1.0","checksum":null},'
        '"domain":{"fqn":null,"kind":"%s","origin_stream":%s,"stream_category":%s,"version":%s,"sequence_id":%s,'
        '"asynchronous":%s,"expected_version":null,"priority":%s,"correlation_id":%s,"causation_id":%s},'
        '"event_store":null,"extensions":{%s}}}',
        data, id, to_char(created_at at time zone 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.US'), type, stream,
        case when trace is null then 'null'
             else format('{"trace_id":"%s","parent_id":"%s","sampled":%s}',
                         substr(trace, 4, 32), substr(trace, 37, 16), (right(trace, 1) = '1')::text) end,
        kind, coalesce('"' || origin_stream || '"', 'null'),
        case when kind = 'EVENT' then '"' || split_part(stream, '-', 1) || '"' else 'null' end,
        split_part(type, '.v', -1), coalesce('"' || sequence_id || '"', 'null'), asynchronous::text, coalesce(priority, 0),
        coalesce('"' || correlation_id || '"', 'null'), coalesce('"' || causation_id || '"', 'null'),
        concat_ws(',', '"actor":"' || actor || '"', '"tenant":"' || tenant || '"', '"attributes":' || attributes))
$$;

-- A stored stream's name without its tenant.
create or replace function ${schema}.plain_stream(stream text) returns text
language sql immutable as $$
    select case when starts_with(stream, '@') then substr(stream, strpos(stream, '/') + 1) else stream end
$$;

-- What all versions of a type string have in common.
create or replace function ${schema}.without_version(type text) returns text
language sql immutable as $$
    select regexp_replace(type, '\.v\d+$', '')
$$;

create or replace function ${schema}.command_stream(history text, id uuid) returns text
language sql stable as $$
    select split_part(${schema}.plain_stream(history), '-', 1) || ':command-' || id::text
$$;

-- The message at a row's own position. In a row with two, the stored cause is the command's.
create or replace function ${schema}.body_of(m ${schema}.message_log) returns text
language sql stable as $$
    select coalesce(m.body, ${schema}.wire_format(
        m.id, m.created_at, m.kind, m.type,
        coalesce(m.own_stream, case when m.kind = 'EVENT' then ${schema}.plain_stream(m.stream)
                                    else ${schema}.command_stream(m.stream, m.id) end),
        coalesce(m.sequence_id, m.stream_version::text), case when m.kind = 'EVENT' then m.delivered else m.scheduled is true end,
        m.priority, m.correlation_id, coalesce(m.command_id::text, m.causation_id), m.origin_stream, m.actor, m.tenant,
        m.attributes, m.trace, m.data))
$$;

-- The command that shares a row with its event.
create or replace function ${schema}.command_body_of(m ${schema}.message_log) returns text
language sql stable as $$
    select ${schema}.wire_format(
        m.command_id, m.command_at, 'COMMAND', m.command_type, ${schema}.command_stream(m.stream, m.command_id), null,
        m.scheduled is true, m.priority, m.correlation_id, m.causation_id, m.origin_stream, m.actor, m.tenant, m.attributes,
        m.command_trace, coalesce(m.command_data, m.data))
$$;

-- Every message, whatever the form of its row. The manual documents this view, so its columns stay.
create or replace view ${schema}.messages as
select m.position - part.is_command::integer as position,
       m.position as log_row,
       case when part.is_command then m.command_id else m.id end as id,
       case when part.is_command then m.command_at else m.created_at end as created_at,
       case when part.is_command then 'COMMAND' else m.kind end as kind,
       case when part.is_command then m.command_type else m.type end as type,
       m.stream,
       case when not part.is_command then m.stream_version end as stream_version,
       m.correlation_id,
       case when part.is_command then m.causation_id else coalesce(m.command_id::text, m.causation_id) end as causation_id,
       case when part.is_command then ${schema}.command_body_of(m) else ${schema}.body_of(m) end as body,
       m.tenant
from ${schema}.message_log m,
     lateral (select true where m.command_id is not null union all select false) part (is_command);

create or replace function ${schema}.end_of_log() returns bigint
language sql stable as $$
    select coalesce(max(position), 0) from ${schema}.message_log
$$;

-- Looks through up to p_max rows, and returns those of their messages that are wanted, until the bodies have reached p_bytes.
-- A last row with no body says where the read ended. A null narrows nothing.
create or replace function ${schema}.read_log(p_after bigint, p_through bigint, p_prefix text, p_types text[], p_since timestamptz,
    p_before timestamptz, p_max integer, p_bytes integer) returns table (log_row bigint, log_position bigint, kind text, body text)
language plpgsql stable set enable_seqscan = off set enable_bitmapscan = off set jit = off as $$
declare
    ended_at bigint := coalesce((select position from ${schema}.message_log where position > p_after and position <= p_through
                                 order by position offset p_max - 1 limit 1), p_through);
begin
    for log_row, log_position, kind, body in
        select m.log_row, m.position, m.kind, m.body from ${schema}.messages m
        where m.log_row > p_after and m.log_row <= ended_at and starts_with(m.type, p_prefix) is not false
          and (p_types is null or ${schema}.without_version(m.type) = any (p_types))
          and (m.created_at >= p_since) is not false
          and (m.created_at < p_before) is not false
        order by m.log_row, m.position
    loop
        return next;
        p_bytes := p_bytes - octet_length(body);
        if p_bytes <= 0 and log_position = log_row then
            ended_at := log_row;
            exit;
        end if;
    end loop;
    return query select ended_at, ended_at, null::text, null::text;
end
$$;

-- Rewrites compact rows as full ones, which is all that earlier versions can read a history from.
create or replace function ${schema}.expand_rows(p_positions bigint[]) returns void
language sql set enable_seqscan = off set enable_mergejoin = off set enable_hashjoin = off set jit = off as $$
    with compact as (
        select m.position, m.command_id, m.command_at, m.command_type, m.stream, m.correlation_id, m.causation_id, m.tenant,
               case when m.command_id is not null then ${schema}.command_body_of(m) end as command_body
        from ${schema}.message_log m where m.position = any (p_positions) and m.body is null for no key update),
    commands as (
        insert into ${schema}.message_log (position, id, created_at, delivered, kind, type, stream, correlation_id, causation_id, body,
                                           tenant)
        select position - 1, command_id, command_at, false, 'COMMAND', command_type, stream, correlation_id, causation_id, command_body,
               tenant
        from compact where command_id is not null)
    update ${schema}.message_log m
    set body = ${schema}.body_of(m), causation_id = coalesce(m.command_id::text, m.causation_id),
        command_id = null, command_at = null, priority = null, scheduled = null, sequence_id = null, own_stream = null,
        origin_stream = null, actor = null, attributes = null,
        trace = null, data = null, command_type = null, command_trace = null, command_data = null
    from compact where m.position = compact.position
$$;

-- An append calls this for each of its rows while new rows have to be full ones.
create or replace function ${schema}.expanded(p_position bigint) returns bigint
language plpgsql as $$
begin
    perform ${schema}.expand_rows(array[p_position]);
    return p_position;
end
$$;

-- Fails an append, and with it the commit that was sent along. A replica knows the event before by the id in its body,
-- so a row that was imported under another id passes after all.
create or replace function ${schema}.refuse_if_out_of_date(p_stream text, p_version bigint, p_follows uuid) returns bigint
language plpgsql as $$
begin
    if exists (select from ${schema}.message_log where stream = p_stream and stream_version = p_version - 1
               and body ~* ('"id"\s*:\s*"' || p_follows || '"')) then
        return p_version;
    end if;
    raise exception 'an event was raised on an out-of-date copy of its aggregate' using errcode = 'PT002';
end
$$;

-- Expands the oldest of the compact rows, and returns the position of the last if more may follow.
create or replace function ${schema}.expand_after(p_after bigint, p_max integer) returns bigint
language plpgsql set enable_seqscan = off set jit = off as $$
declare
    portion bigint[] := array(select position from ${schema}.message_log where position > p_after and body is null
                              order by position limit p_max);
begin
    perform ${schema}.expand_rows(portion);
    return portion[p_max];
end
$$;

-- Has new rows written in full until the given time at least, and expands some of the compact ones. Returns whether any
-- may be left. The first call holds up all appends until its transaction ends.
create or replace function ${schema}.write_full_rows(p_until timestamptz, p_max integer) returns boolean
language plpgsql set lock_timeout = '3s' as $$
declare
    before ${schema}.log_format;
    reached bigint;
begin
    select * into before from ${schema}.log_format for update;
    if before.compact then
        -- This waits for the appends that have read the old setting, and the next ones read it only afterwards.
        lock table ${schema}.message_log in share row exclusive mode;
    end if;
    reached := ${schema}.expand_after(before.compact_after, p_max);
    update ${schema}.log_format set compact = false, compact_after = reached, full_until = greatest(full_until, p_until);
    return reached is not null;
end
$$;

-- Chooses the form of new rows by the replicas that are running. Returns whether it has more to do at once.
create or replace function ${schema}.review_log_format(p_max integer) returns boolean
language plpgsql as $$
begin
    if exists (select from ${schema}.replicas where expires_at > now() and schema_version is null) then
        return ${schema}.write_full_rows(now() + interval '1 minute', p_max);
    end if;
    -- An application with no subscription has no heartbeats, so nothing would show its older replicas.
    update ${schema}.log_format
    set compact = true, compact_after = coalesce(compact_after, (select max(position) from ${schema}.message_log), 0)
    where not compact and full_until < now() and exists (select from ${schema}.replicas where expires_at > now());
    return false;
end
$$;

-- For an operator who goes back to an earlier version. The manual documents it.
create or replace procedure ${schema}.expand_log(p_until timestamptz default now() + interval '1 day')
language plpgsql as $$
begin
    while ${schema}.write_full_rows(p_until, 5000) loop
        commit;
    end loop;
end
$$;

-- A role that was granted the tables one by one needs these at once, while its replicas are running.
do $$
declare
    granted record;
begin
    for granted in
        select a.privilege_type, case when a.grantee = 0 then 'public' else a.grantee::regrole::text end as grantee
        from pg_class c, aclexplode(c.relacl) a where c.oid = '${schema}.message_log'::regclass
    loop
        execute format('grant %s on ${schema}.messages, ${schema}.log_format to %s', granted.privilege_type, granted.grantee);
    end loop;
end
$$;
