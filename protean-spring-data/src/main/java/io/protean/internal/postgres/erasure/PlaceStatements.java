package io.protean.internal.postgres.erasure;

import io.protean.internal.erasure.StoredCopies;

/**
 * How one place is read and written. Both statements find their parameters in a row called {@code given}. A write changes
 * nothing if the copy is no longer as it was read, and locks one row at a time, so it cannot deadlock with a handler.
 */
record PlaceStatements(String read, String write) {

    /** It takes the key to start after, the domain, its type prefix, the subjects' streams, the limit of a copy and that of a page. */
    private static final String READ = """
            with given as not materialized (
                select ?::text[] as key, ?::text as domain, ?::text as prefix, ?::text[] as streams, ?::integer as longest),
            page (key, name, owner, type, tenant, about, content, cause) as materialized (%s limit 200)
            select key, name, owner, type, tenant, about, substring(content for (select longest from given)) as content, cause
            from (select *, sum(octet_length(content)) over (rows unbounded preceding) - octet_length(content) as before from page) sized
            where before < ?
            """;

    /** It takes the key, the content and the cause as they were read, and the type, the content and the cause to store. */
    private static final String WRITE = """
            with given as not materialized (
                select ?::text[] as key, ?::bytea as was, ?::text as was_cause, ?::text as type, ?::bytea as content, ?::text as cause)
            %s
            """;

    private static final String OWN = "in (select ${schema}.subscriptions_of((select domain from given)))";

    private static final String OF_FEED = """
            select array[m.id::text], '%s ' || m.id, f.subscription, '', null::text, '{}'::text[], m.body, m.cause
            from ${schema}.%s m join ${schema}.feeds f on f.id = m.feed_id
            where m.id > (select coalesce(key[1]::bigint, 0) from given) and f.subscription %s order by m.id
            """;

    private static final String IN_FEED = """
            update ${schema}.%s m set body = given.content, cause = given.cause %s from given
            where m.id = given.key[1]::bigint and m.body = given.was and m.cause = given.was_cause
            """;

    private static final String EARLY_EVENTS = """
            select array[manager, process, id::text], 'An early event of ' || manager, manager, '', null::text, '{}'::text[], body, ''
            from ${schema}.early_events
            where (manager, process, id) > ((select coalesce(key[1], '') from given), (select coalesce(key[2], '') from given),
                                            (select coalesce(key[3]::bigint, 0) from given))
              and manager %s order by manager, process, id
            """.formatted(OWN);

    private static final String PROCESSES = """
            select array[manager, id], 'The state of an instance of ' || manager, manager, '', null::text, array[id],
                   convert_to(state, 'UTF8'), ''
            from ${schema}.processes
            where (manager, id) > ((select coalesce(key[1], '') from given), (select coalesce(key[2], '') from given))
              and state is not null and manager %s order by manager, id
            """.formatted(OWN);

    /** A result is about the aggregates that its command has changed, itself or through a command that it has sent. */
    private static final String RESULTS = """
            select array[encode(k.id, 'hex')], 'The result that is kept for an idempotency key', '', coalesce(k.command_type, ''), k.tenant,
                   array(select distinct m.stream from ${schema}.message_log m
                         where m.correlation_id = k.correlation_id and m.stream = any ((select streams from given)::text[])
                           and (k.command_id in (m.id::text, m.command_id::text, m.causation_id) or k.command_id is null)),
                   convert_to(k.result, 'UTF8'), ''
            from ${schema}.idempotency_keys k
            where k.id > (select decode(coalesce(key[1], ''), 'hex') from given) and k.result <> 'null'
              and starts_with(k.command_type, (select prefix from given)) is not false order by k.id
            """;

    static PlaceStatements of(StoredCopies.Place place) {
        return switch (place) {
            case HELD_MESSAGES ->
                of(OF_FEED.formatted("The held message", "held_messages", OWN), IN_FEED.formatted("held_messages", ""));
            case DEAD_LETTERS ->
                of(
                        OF_FEED.formatted("The dead letter", "dead_letters", OWN),
                        IN_FEED.formatted("dead_letters", ", type = coalesce(nullif(given.type, ''), m.type)"));
            case EARLY_EVENTS -> of(EARLY_EVENTS, """
                    update ${schema}.early_events set body = content from given
                    where manager = key[1] and process = key[2] and id = key[3]::bigint and body = was
                    """);
            case PROCESS_STATES -> of(PROCESSES, """
                    update ${schema}.processes set state = convert_from(content, 'UTF8') from given
                    where manager = key[1] and id = key[2] and state = convert_from(was, 'UTF8')
                    """);
            case RESULTS -> of(RESULTS, """
                    update ${schema}.idempotency_keys set result = convert_from(content, 'UTF8') from given
                    where id = decode(key[1], 'hex') and result = convert_from(was, 'UTF8')
                    """);
        };
    }

    private static PlaceStatements of(String page, String update) {
        return new PlaceStatements(READ.formatted(page), WRITE.formatted(update));
    }
}
