-- Lets a row of the log hold its messages compactly. No existing row is rewritten.
--
-- Replicas of earlier versions go on working during and after this script. The repeatable scripts follow in the same
-- transaction.

-- Waiting for a lock on the log holds up every command behind it, so this waits briefly, lets go of all and tries again.
do $$
declare
    usual text := current_setting('lock_timeout');
begin
    for attempt in 1..40 loop
        begin
            set local lock_timeout = '50ms';
            lock table ${schema}.message_log;
            -- The numbering of events does this itself now.
            drop function if exists ${schema}.mark_recovery cascade;
            -- The repeatable scripts replace the views. A reset changes nothing; LOCK would lock a view's tables too.
            alter view ${schema}.stream_states reset (security_barrier);
            alter view ${schema}.deployment_states reset (security_barrier);
            alter view ${schema}.lease_states reset (security_barrier);
            alter view ${schema}.fenced_sessions reset (security_barrier);
            alter view ${schema}.replay_states reset (security_barrier);
            lock table ${schema}.replicas;
            perform set_config('lock_timeout', usual, true);
            return;
        exception when lock_not_available then
            perform pg_sleep(0.1);
        end;
    end loop;
    raise exception 'The upgrade could not lock %.message_log, and has changed nothing', '${schema}'
    using errcode = 'lock_not_available',
          hint = 'A long transaction, a pg_dump or a vacuum is using the tables. Try again when that has ended.';
end
$$;

update ${schema}.schema_version set version = 3;

-- A full row has one message, whole, in its body. A compact row has no body: it holds only what cannot be derived, and
-- holds a command together with the event that follows it. The older columns then describe that event.
alter table ${schema}.message_log
    alter body drop not null,
    add command_id    uuid,
    add command_at    timestamptz,
    add priority      integer, -- null for 0
    add scheduled     boolean, -- true if the row's command was asynchronous
    add sequence_id   text,    -- null if it is the stream version
    add own_stream    text,    -- the header's stream, if it does not follow from the column stream
    add origin_stream text,
    add actor         text,
    add trace         text,    -- a W3C traceparent
    add data          text,    -- the message's content, as JSON
    add command_type  text,
    add command_trace text,
    add command_data  text;    -- null if it is the same as the event's
alter table ${schema}.message_log alter data set statistics 0, alter command_data set statistics 0;

-- The position before a row's is left free for its command.
alter table ${schema}.message_log alter position set increment by 2 set start with 2;
do $$
begin
    perform setval('${schema}.message_log_position_seq', 2, false) from ${schema}.message_log_position_seq where not is_called;
end
$$;

create table ${schema}.log_format (
    only_row      boolean primary key default true check (only_row),
    compact       boolean     not null, -- whether new rows are compact
    compact_after bigint,               -- no row through this position is compact; null if none is
    full_until    timestamptz not null  -- an earlier version may run until then
);
insert into ${schema}.log_format (compact, compact_after, full_until)
select unused, case when unused then 0 end, now() + interval '1 minute'
from (select not exists (select from ${schema}.subscriptions) and not exists (select from ${schema}.message_log)) new (unused);

-- Null on a replica of an earlier version.
alter table ${schema}.replicas add schema_version integer;
