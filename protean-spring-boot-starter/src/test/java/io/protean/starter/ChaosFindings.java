package io.protean.starter;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Collection;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.springframework.jdbc.core.simple.JdbcClient;

/** Compares the database after a chaos run with what the callers were told. Every count must be zero. */
final class ChaosFindings {

    private static final String DEPOSITED = "Ledger.Deposited.v1";

    private final Map<String, Long> counts = new LinkedHashMap<>();
    private final JdbcClient sql;
    private final Set<String> undone;

    ChaosFindings(ChaosCluster cluster, ChaosCallers callers, ChaosGuests guests) {
        this.sql = cluster.sql();
        this.undone = cluster.undone;
        Set<String> journalled = Set.copyOf(texts("select note from journal_entry"));
        checkDeposits(callers, journalled);
        checkAlarms(journalled);
        checkStays(guests);
        checkErasures(guests);
    }

    Map<String, Long> counts() {
        return counts;
    }

    /** Retention has removed most of the log, so an account's balance tells how many deposits have committed. */
    private void checkDeposits(ChaosCallers callers, Set<String> journalled) {
        find("accepted and lost", callers.accepted, note -> !journalled.contains(note) && !undone.contains(note));
        find("logged and lost", logged(DEPOSITED, "note"), note -> !journalled.contains(note));
        find("applied though refused", callers.refused, journalled::contains);
        // A caller with a key may have sent the command again after the restore.
        find("applied though undone", undone, note -> journalled.contains(note) && !note.startsWith("key"));
        counts.put("applied twice", count("journal_entry") - journalled.size());
        find("journalled more or less than committed", """
                account a left join (select account as id, count(*) as entries from journal_entry group by 1) j using (id)
                where a.balance <> coalesce(j.entries, 0)
                """);
        find("out of order", """
                (select aggregate_version, row_number() over (partition by account order by id) as turn from journal_entry) j
                where aggregate_version <> turn
                """);
        find("wrong totals", "account a left join tally t using (id) where a.balance <> coalesce(t.total, 0)");
    }

    private void checkAlarms(Set<String> journalled) {
        Set<String> alarms =
                journalled.stream().filter(note -> note.endsWith("!")).collect(Collectors.toSet());
        assertThat(alarms).isNotEmpty();
        List<String> rung = logged("Ledger.Rung.v1", "alarm");
        Set<String> distinct = Set.copyOf(rung);
        find("timeouts lost", alarms, alarm -> !distinct.contains(alarm));
        counts.put(
                "timeouts fired twice or though cancelled",
                rung.size() - alarms.stream().filter(distinct::contains).count());
        find("decided on a wrong replay", """
                protean_system.messages where type in ('Ledger.Rung.v1', 'Ledger.CheckedIn.v1')
                and stream_version + 1 <> coalesce(body::json #>> '{data,rings}', body::json #>> '{data,number}')::bigint
                """);
        find("gaps in event streams", """
                (select from protean_system.message_log where stream_version is not null
                 group by stream having max(stream_version) + 1 <> count(*)) streams
                """);
        find("left waiting", "protean_system.held_messages where due_at is null");
    }

    private void checkStays(ChaosGuests guests) {
        List<String> rows = texts("select note from stay");
        Set<String> projected = Set.copyOf(rows);
        Set<String> logged = Set.copyOf(logged("Ledger.CheckedIn.v1", "note"));
        assertThat(projected).isNotEmpty();
        find("stays accepted and lost", guests.accepted, note -> !logged.contains(note) && !undone.contains(note));
        find("stays not projected", logged, note -> !projected.contains(note));
        counts.put(
                "stays projected twice or never committed",
                rows.size() - logged.stream().filter(projected::contains).count());
        find("stays out of order", """
                (select number, row_number() over (partition by tenant, guest order by id) as turn from stay) s where number <> turn
                """);
        find("stays of the wrong tenant", "stay where not starts_with(note, tenant)");
    }

    private void checkErasures(ChaosGuests guests) {
        assertThat(guests.forgotten).isNotEmpty();
        find("erasures that left something", "protean_system.erasures where left_over <> '{}'");
        for (String table : texts(Backup.TABLES)) {
            long rows = rowsWith(guests.forgotten, table);
            counts.merge(rows == 0 ? "forgotten addresses" : "forgotten addresses in " + table, rows, Long::sum);
        }
        find(
                "groups erased in the other tenant",
                guests.remembered,
                address -> rowsWith(List.of(address), "protean_system.message_log") == 0);
        String addresses = guests.forgotten.stream().collect(Collectors.joining("|", "'", "'"));
        find(
                "stays erased unasked",
                "stay where address = '[ERASED]' and 'secret.' || tenant || '.' || guest !~ " + addresses);
    }

    /** Binary columns show as hexadecimal digits. */
    private long rowsWith(List<String> texts, String table) {
        String patterns = texts.stream()
                .flatMap(text -> Stream.of(text, HexFormat.of().formatHex(text.getBytes(UTF_8))))
                .collect(Collectors.joining("%', '%", "array['%", "%']"));
        return count(table + " t where t::text like any (" + patterns + ")");
    }

    private void find(String finding, Collection<String> notes, Predicate<String> isWrong) {
        counts.put(finding, notes.stream().filter(isWrong).count());
    }

    private void find(String finding, String wrongRows) {
        counts.put(finding, count(wrongRows));
    }

    private List<String> logged(String type, String component) {
        return texts("select body::json #>> '{data,%s}' from protean_system.messages where type = '%s'"
                .formatted(component, type));
    }

    private List<String> texts(String query) {
        return sql.sql(query).query(String.class).list();
    }

    private long count(String rows) {
        return sql.sql("select count(*) from " + rows).query(Long.class).single();
    }
}
