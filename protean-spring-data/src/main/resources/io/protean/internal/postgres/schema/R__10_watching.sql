-- Watching projectors: the notices of their commits, which go from the replica that ran them to those that listen.

-- The lock on the projector's row makes numbers visible in their order.
create or replace function ${schema}.add_notice(p_name text, p_categories text[], p_ids text[], p_tenants text[], p_is_whole boolean)
returns void
language sql set enable_seqscan = off set jit = off as $$
    with numbered as (
        update ${schema}.watched_projectors set last_notice = last_notice + 1 where subscription = p_name returning last_notice),
    forgotten as (
        delete from ${schema}.commit_notices c using numbered where c.subscription = p_name and c.number <= last_notice - 200)
    insert into ${schema}.commit_notices (subscription, number, categories, ids, tenants, is_whole)
    select p_name, last_notice, p_categories, p_ids, p_tenants, p_is_whole from numbered
$$;

-- Has a projector's commits noted for a while, and returns the number of the last notice. Whenever commits may have gone
-- unnoted, a number is left out: after a watch that had run out, and after a crash, when the numbers start from the time.
create or replace function ${schema}.keep_watching(p_name text) returns bigint
language plpgsql as $$
declare
    last bigint;
begin
    select last_notice into last from ${schema}.watched_projectors
    where subscription = p_name and until > now() + interval '15 seconds';
    if not found then
        insert into ${schema}.watched_projectors as w (subscription, until, last_notice)
        values (p_name, now() + interval '30 seconds', extract(epoch from now()) * 1000)
        on conflict (subscription) do update
        set until = excluded.until, last_notice = w.last_notice + (w.until < clock_timestamp() + interval '1 second')::integer
        returning last_notice into last;
    end if;
    return last;
end
$$;

-- Changes whenever a replica that runs the projector may have gone with notices in hand. One of an earlier version writes
-- none, so then it changes every second. With inline events, every replica runs the projector, and if those have no
-- heartbeats, it changes twice a minute.
create or replace function ${schema}.runners_of(p_name text, p_is_inline boolean) returns text
language sql stable set jit = off as $$
    select concat(string_agg(runner, ',' order by runner),
                  case when bool_or(is_silent) then floor(extract(epoch from now()))
                       when p_is_inline and count(*) = 0 then floor(extract(epoch from now()) / 30) end)
    from (select concat_ws('/', l.id, l.epoch, l.live_owner), r.id is not null and coalesce(r.schema_version, 1) < 5
          from ${schema}.lease_states l left join ${schema}.replicas r on r.id = l.live_owner
          where l.subscription = p_name and not p_is_inline
          union all
          select id, coalesce(schema_version, 1) < 5 from ${schema}.replicas where expires_at > now() and p_is_inline)
         runners (runner, is_silent)
$$;
