-- Erasure: who carries out the requests, rewriting the log, and getting rid of the copies that are in use.

-- Makes a replica the domain's eraser, unless another is. A hook may take any time, so a replica's heartbeat counts too.
create or replace function ${schema}.become_eraser(p_domain text, p_replica text, p_lasts interval, p_write uuid) returns boolean
language sql as $$
    with taken as (
        insert into ${schema}.erasers as e (domain, owner, owned_until, last_write)
        values (p_domain, p_replica, now() + p_lasts, p_write)
        on conflict (domain) do update
        set owner = excluded.owner, owned_until = excluded.owned_until, last_write = excluded.last_write
        where e.owner is null or e.owner = p_replica
           or e.owned_until < now() and not exists (select from ${schema}.replicas r where r.id = e.owner and r.expires_at > now())
        returning 1)
    select exists (select from taken)
$$;

-- Ends each write of the eraser, and fails it unless the database's last one is the one that the eraser remembers.
create or replace procedure ${schema}.follow_eraser_write(p_domain text, p_last uuid, p_write uuid)
language plpgsql as $$
begin
    update ${schema}.erasers set last_write = p_write where domain = p_domain and last_write = p_last;
    if not found then
        raise exception 'the eraser''s turn is over' using errcode = 'PT004';
    end if;
end
$$;

-- The streams of the aggregates that a logged command has changed. One that only sent other commands has theirs.
create or replace function ${schema}.histories_of(p_row bigint) returns text[]
language sql stable set enable_seqscan = off set jit = off as $$
    select case
        when m.stream is not null then m.stream || array(select stream from ${schema}.further_streams where message = m.position)
        else array(select distinct later.stream
                   from (select stream, causation_id from ${schema}.message_log
                         where correlation_id = m.correlation_id and position > m.position order by position limit 200) later
                   where later.causation_id = m.id::text and later.stream is not null) end
    from ${schema}.message_log m where m.position = p_row
$$;

-- Replaces one message, unless it is no longer as it was read. Its row becomes a full one.
create or replace function ${schema}.rewrite_message(p_domain text, p_row bigint, p_position bigint, p_was text, p_type text,
    p_body text) returns boolean
language plpgsql set enable_seqscan = off set jit = off as $$
declare
    rewritten record;
begin
    -- Retention may have moved a command from its event's row to its own position.
    perform ${schema}.expand_rows(array[p_row, p_position]);
    update ${schema}.message_log set type = p_type, body = p_body where position = p_position and body = p_was
    returning stream, stream_version into rewritten;
    if not found then
        return false;
    end if;
    insert into ${schema}.erased_streams select p_domain, rewritten.stream where rewritten.stream_version is not null
    on conflict do nothing;
    return true;
end
$$;

-- The transactions that may have read what an erasure has since rewritten, or be about to commit a copy of it: those that
-- have used our tables, and the application's that keep an older snapshot.
create or replace function ${schema}.open_transactions() returns table (id text, pid integer)
language sql set jit = off as $$
    select distinct l.virtualtransaction, l.pid from pg_locks l join pg_stat_activity a using (pid)
    where a.datname = current_database() and a.usename is not null and l.pid <> pg_backend_pid()
      and (l.locktype = 'virtualxid' and a.usename = session_user and a.backend_xmin is not null
           or l.mode <> 'ShareUpdateExclusiveLock'
              and l.relation in (select oid from pg_class where relnamespace = '${schema}'::regnamespace and relkind = 'r'))
$$;

-- Has the owners of these subscriptions drop the messages that they have in hand, and read them again. As with a pause,
-- running handlers finish.
create or replace function ${schema}.restart_subscriptions(p_names text[]) returns void
language plpgsql set lock_timeout = '5s' as $$
begin
    perform from ${schema}.leases where subscription = any (p_names) order by id for no key update;
    update ${schema}.leases set epoch = epoch + 1 where subscription = any (p_names);
end
$$;
