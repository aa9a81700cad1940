package io.protean.internal.postgres.erasure;

import io.protean.internal.erasure.ErasureRequests;
import io.protean.internal.erasure.ErasureRequests.Pending;
import io.protean.internal.postgres.connection.Sql;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** One domain's requests to erase, in PostgreSQL. */
public record PostgresErasureRequests(Sql transactional, Sql autonomous, EraserTurn turn, String domain)
        implements ErasureRequests {

    private static final String ADD = """
            with request as (insert into ${schema}.erasures (id, domain, tenant, marks) values (?, ?, ?, ?) returning id)
            insert into ${schema}.erasure_subjects (erasure, subject) select id, unnest(?::text[]) from request
            """;
    private static final String DUE = """
            select id from ${schema}.erasures
            where domain = ? and finished_at is null and due_at <= now() and (marks <@ ?::text[] or due_at < now() - interval '10 minutes')
            order by due_at limit 1000
            """;
    private static final String BEGIN = """
            with before as (select * from ${schema}.erasures where id in (%s)),
                 begun as (update ${schema}.erasures e set begun = true from before where e.id = before.id)
            select *, array(select subject from ${schema}.erasure_subjects where erasure = id) as subjects from before
            """.formatted(DUE);
    private static final String NOTE = """
            with renewed as (update ${schema}.erasers set owned_until = now() + ?::interval where domain = ? and owner = ? returning 1)
            update ${schema}.erasures set log_position = greatest(log_position, ?), log_end = greatest(log_end, ?), obstacle = ?
            where id = any (?::uuid[]) and exists (select from renewed)
            """;
    private static final String FINDINGS = """
            update ${schema}.erasures
            set erased = erased + ?, left_over = array(select distinct unnest(left_over || ?::text[]) order by 1 limit 50) where id = ?
            """;
    private static final String TAKE_HOOKS = """
            with taken as (update ${schema}.erasure_subjects set hook_ran = true where erasure = ? and subject = ? and not hook_ran
                and exists (select from ${schema}.erasers where domain = ? and last_write = ?) returning erasure)
            update ${schema}.erasures set settled = false where id in (select erasure from taken)
            """;
    private static final String FINISH = """
            with forgotten as (delete from ${schema}.erasure_subjects where erasure = ?)
            update ${schema}.erasures set finished_at = now(), obstacle = null, marks = '{}' where id = ?
            """;

    @Override
    public void add(UUID id, @Nullable String tenant, Set<String> subjects, Set<String> marks) {
        transactional
                .of(ADD, id, domain, tenant, arrayOf(marks), arrayOf(subjects))
                .update();
    }

    @Override
    public Optional<State> find(UUID id) {
        return autonomous
                .of(
                        "select *, finished_at is not null as done from ${schema}.erasures where id = ? and domain = ?",
                        id,
                        domain)
                .query((row, number) -> new State(
                        row.getBoolean("done"),
                        row.getBoolean("done")
                                ? 1
                                : (double) row.getLong("log_position") / Math.max(1, row.getLong("log_end")),
                        row.getLong("erased"),
                        Optional.ofNullable(row.getBoolean("begun") ? row.getString("obstacle") : NOT_BEGUN),
                        Sql.strings(row, "left_over")))
                .optional();
    }

    @Override
    public List<Pending> claim(String replica, Set<String> marks) {
        if (autonomous.of(DUE, domain, arrayOf(marks)).query(UUID.class).list().isEmpty() || !turn.take(replica)) {
            return List.of();
        }
        List<Pending> due = autonomous
                .of(BEGIN, domain, arrayOf(marks))
                .query((row, number) -> new Pending(
                        row.getObject("id", UUID.class),
                        row.getString("tenant"),
                        Set.copyOf(Sql.strings(row, "subjects")),
                        Set.copyOf(Sql.strings(row, "marks")),
                        row.getBoolean("begun"),
                        row.getBoolean("settled"),
                        row.getLong("log_position")))
                .list();
        if (due.isEmpty()) {
            stepDown(replica);
        }
        return due;
    }

    @Override
    public void stepDown(String replica) {
        autonomous
                .of("update ${schema}.erasers set owner = null where domain = ? and owner = ?", domain, replica)
                .update();
    }

    @Override
    public boolean noteProgress(
            String replica, Collection<UUID> ids, long logPosition, long logEnd, @Nullable String obstacle) {
        return turn.write(NOTE, EraserTurn.LASTS, domain, replica, logPosition, logEnd, obstacle, arrayOf(ids));
    }

    @Override
    public void addFindings(UUID id, long rewritten, Collection<String> leftOver) {
        turn.write(FINDINGS, rewritten, arrayOf(leftOver), id);
    }

    @Override
    public void settle(Collection<UUID> ids) {
        turn.write("update ${schema}.erasures set settled = true where id = any (?::uuid[])", arrayOf(ids));
    }

    @Override
    public List<String> awaitingHooks(UUID id) {
        return autonomous
                .of("select subject from ${schema}.erasure_subjects where erasure = ? and not hook_ran order by 1", id)
                .query((row, number) -> row.getString(1))
                .list();
    }

    @Override
    public boolean takeHooks(UUID id, String subject) {
        return transactional
                        .of(TAKE_HOOKS, id, subject, domain, turn.lastWrite())
                        .update()
                > 0;
    }

    @Override
    public void postpone(UUID id, String obstacle, Duration delay) {
        turn.write(
                "update ${schema}.erasures set obstacle = ?, due_at = now() + ?::interval where id = ?",
                obstacle,
                delay.toString(),
                id);
    }

    @Override
    public void finish(UUID id) {
        turn.write(FINISH, id, id);
    }

    /** As an object, so that it is one parameter. */
    private static Object arrayOf(Collection<?> values) {
        return values.stream().map(Object::toString).toArray(String[]::new);
    }
}
