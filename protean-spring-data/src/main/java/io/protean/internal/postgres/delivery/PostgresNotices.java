package io.protean.internal.postgres.delivery;

import static java.util.Objects.requireNonNullElse;

import io.protean.Projections;
import io.protean.internal.delivery.watch.Notice;
import io.protean.internal.delivery.watch.NoticeStore;
import io.protean.internal.postgres.connection.Sql;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The notices of projectors' commits, in tables that a crash may empty. */
public record PostgresNotices(Sql sql) implements NoticeStore {

    @Override
    public Set<String> watched() {
        return sql.of("select subscription from ${schema}.watched_projectors where until > now()")
                .query((row, number) -> row.getString(1))
                .set();
    }

    @Override
    public void add(String subscription, Notice notice) {
        List<Projections.Source> aggregates = List.copyOf(notice.aggregates());
        sql.call(
                "select ${schema}.add_notice(?, ?, ?, ?, ?)",
                subscription,
                aggregates.stream().map(Projections.Source::category).toArray(String[]::new),
                aggregates.stream().map(Projections.Source::id).toArray(String[]::new),
                // No tenant's id is empty.
                aggregates.stream()
                        .map(source -> requireNonNullElse(source.tenant(), ""))
                        .toArray(String[]::new),
                !notice.mustReadAgain());
    }

    @Override
    public Head watch(String subscription, boolean inline) {
        return sql.of(
                        "select ${schema}.keep_watching(?), ${schema}.runners_of(?, ?)",
                        subscription,
                        subscription,
                        inline)
                .query((row, number) -> new Head(row.getLong(1), row.getString(2)))
                .single();
    }

    @Override
    public List<Notice> read(String subscription, long after, long through) {
        return sql.of(
                        "select * from ${schema}.commit_notices where subscription = ? and number > ? and number <= ?",
                        subscription,
                        after,
                        through)
                .query((row, number) -> noticeOf(row))
                .list();
    }

    private static Notice noticeOf(ResultSet row) throws SQLException {
        List<String> categories = Sql.strings(row, "categories");
        List<String> ids = Sql.strings(row, "ids");
        List<String> tenants = Sql.strings(row, "tenants");
        return new Notice(
                IntStream.range(0, ids.size())
                        .mapToObj(index -> new Notice.Aggregate(
                                categories.get(index),
                                ids.get(index),
                                tenants.get(index).isEmpty() ? null : tenants.get(index)))
                        .collect(Collectors.toSet()),
                !row.getBoolean("is_whole"));
    }
}
