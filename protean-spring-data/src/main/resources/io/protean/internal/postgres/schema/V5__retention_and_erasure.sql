-- Lets old messages be removed from the log, personal data be erased, projectors be watched, and topics be written and read.
-- No existing row is rewritten.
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
            lock table ${schema}.idempotency_keys, ${schema}.message_log, ${schema}.further_streams;
            -- The repeatable scripts replace the views. A reset changes nothing; LOCK would lock a view's tables too.
            alter view ${schema}.stream_states reset (security_barrier);
            alter view ${schema}.deployment_states reset (security_barrier);
            alter view ${schema}.lease_states reset (security_barrier);
            alter view ${schema}.fenced_sessions reset (security_barrier);
            alter view ${schema}.replay_states reset (security_barrier);
            perform set_config('lock_timeout', usual, true);
            return;
        exception when lock_not_available then
            perform pg_sleep(0.1);
        end;
    end loop;
    raise exception 'The upgrade could not lock the tables of %, and has changed nothing', '${schema}'
    using errcode = 'lock_not_available',
          hint = 'A long transaction, a pg_dump or a vacuum is using the tables. Try again when that has ended.';
end
$$;

update ${schema}.schema_version set version = 5;

-- Their successors have further parameters with defaults, so a call without those would be ambiguous.
drop function if exists ${schema}.rebuild(text[]);
drop function if exists ${schema}.register_deployment(text, boolean, text[], boolean, integer, text, text[]);

-- Cutting empty pages off the end would lock out every command.
alter table ${schema}.message_log set (vacuum_truncate = false);
-- An operator with a very large table builds it beforehand, concurrently. The manual documents its name.
create index if not exists further_streams_message_idx on ${schema}.further_streams (message);

-- How far the removal of one domain's commands, or of its events, has come. A sweep goes from settled to the first young rows.
create table ${schema}.log_sweeps (
    domain  text        not null,
    kind    text        not null,
    settled bigint      not null default 0,     -- no row through this position will ever be removed
    reached bigint,                             -- null between sweeps
    blocked boolean     not null default false, -- whether this sweep has passed a row that a later one must see again
    owner   text,                               -- the replica that runs this sweep
    busy    interval    not null default '0',   -- how long this sweep has worked
    due_at  timestamptz not null default now(), -- when the next sweep may start, or another replica may go on with this one
    primary key (domain, kind)
) with (fillfactor = 20);

-- The log has every message of a type that is newer than what is noted here.
create table ${schema}.removed_messages (
    type     text        not null, -- without its version
    category text        not null, -- of the histories that they were part of; empty for none
    kind     text        not null,
    through  timestamptz not null,
    primary key (type, category, kind)
) with (fillfactor = 20);

-- They tell an erasure whose result it is. Null on the rows of earlier versions.
alter table ${schema}.idempotency_keys add command_type text, add command_id text, add tenant text;

-- The requests to erase personal data. One that is done no longer names its subjects.
create table ${schema}.erasures (
    id           uuid primary key,
    domain       text        not null,
    tenant       text,
    requested_at timestamptz not null default clock_timestamp(),
    marks        text[]      not null,              -- the marked components that the requesting deployment knew
    due_at       timestamptz not null default now(),
    begun        boolean     not null default false,
    log_position bigint      not null default 0,    -- the log has been gone through up to here
    log_end      bigint      not null default 0,
    settled      boolean     not null default false, -- whether a whole round has found nothing since the last hook
    erased       bigint      not null default 0,
    left_over    text[]      not null default '{}',
    obstacle     text,
    finished_at  timestamptz
);
create index on ${schema}.erasures (domain, due_at) where finished_at is null;

create table ${schema}.erasure_subjects (
    erasure  uuid    not null references ${schema}.erasures on delete cascade,
    subject  text    not null,
    hook_ran boolean not null default false,
    primary key (erasure, subject)
);

-- One row for each domain that has had an erasure.
create table ${schema}.erasers (
    domain      text primary key,
    owner       text,
    owned_until timestamptz not null default now(),
    last_write  uuid,                          -- the owner makes one up for each of its writes, and so notices a lost one
    epoch       bigint      not null default 0 -- replicas drop cached aggregates when it rises, and take no snapshot while it is odd
) with (fillfactor = 20);

-- The event-sourced aggregates whose events have been rewritten, and whose snapshots are still to be deleted.
create table ${schema}.erased_streams (
    domain text not null,
    stream text not null collate "C",
    primary key (domain, stream)
);

-- Until when somebody watches a projector, and the commits that they are to be told of. Neither outlasts a crash.
create unlogged table ${schema}.watched_projectors (
    subscription text primary key,
    until        timestamptz not null,
    last_notice  bigint      not null
) with (fillfactor = 20);

create unlogged table ${schema}.commit_notices (
    subscription text        not null,
    number       bigint      not null,
    categories   text[]      not null, -- these three have an element for each aggregate
    ids          text[]      not null,
    tenants      text[]      not null,
    is_whole     boolean     not null,
    primary key (subscription, number)
);

-- The next three tables have no foreign keys, since making one would lock a table that running replicas write.

-- Whose turn it is to publish a stream to a topic.
create table ${schema}.publishers (
    stream_id   integer primary key,
    owner       text,
    owned_until timestamptz not null,
    refusal     text -- why the broker takes nothing of the stream
) with (fillfactor = 20);

-- The events that a stream's position has passed, and that its topic has not had.
create table ${schema}.parked_events (
    position     bigint      not null,
    ordering_key bigint      not null,
    retry_at     timestamptz not null,
    stream_id    integer     not null,
    message_id   text        not null,
    cause        text, -- why it was refused; null if it only waits behind an earlier event with its key
    primary key (stream_id, position)
);
create index on ${schema}.parked_events (stream_id, ordering_key, position);

-- How far a feed has come in each partition of a topic.
create table ${schema}.cursors (
    feed_id     integer not null,
    partition   integer not null,
    next_offset bigint  not null,
    generation  text    not null, -- of the topic
    primary key (feed_id, partition)
) with (fillfactor = 20);

-- A role that was granted the tables one by one needs the new ones at once, while its replicas are running.
do $$
declare
    granted record;
begin
    for granted in
        select a.privilege_type, case when a.grantee = 0 then 'public' else a.grantee::regrole::text end as grantee
        from pg_class c, aclexplode(c.relacl) a where c.oid = '${schema}.dead_letters'::regclass
    loop
        execute format('grant %s on ${schema}.log_sweeps, ${schema}.removed_messages, ${schema}.erasures,'
                       ' ${schema}.erasure_subjects, ${schema}.erasers, ${schema}.erased_streams,'
                       ' ${schema}.watched_projectors, ${schema}.commit_notices, ${schema}.publishers,'
                       ' ${schema}.parked_events, ${schema}.cursors to %s', granted.privilege_type, granted.grantee);
    end loop;
end
$$;
