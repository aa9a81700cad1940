package io.protean.starter;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.lettuce.core.Range;
import io.protean.DeadLetter;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.data.redis.core.RedisCallback;
import org.springframework.data.redis.core.StringRedisTemplate;
import org.springframework.jdbc.core.JdbcTemplate;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** The contract on real servers, with the mirror in Redis and with what only real bytes can do wrong. */
@Servers.Needed
class PostgresRetriesTest extends RetriesContract {

    private static final String DLQ = App.STREAM + ":dlq";

    @AutoClose
    private Redis redis;

    @Override
    Map<String, String> servers() {
        redis = new Redis(Servers.shared().redis);
        return Servers.fresh();
    }

    @AfterEach
    void purgeTheProjectorsToo() {
        app.deadLetters().purgeAll("ledger.Tallies");
    }

    @Test
    @Tag("slow")
    void theMirrorHasAnEntryForEachFailedSubscriptionAndIsRefilledAfterALoss() {
        app.script().inEventHandler = (event, metadata) -> failOn("unlucky", event);
        app.depositAtOnce(app.accounts().openNew(), List.of("unlucky"));
        List<DeadLetter> letters = app.awaitDeadLetters(2);

        awaitMirroredGroups(JOURNAL, "ledger.Picky");
        JsonNode entry = mirrored().stream()
                .filter(each ->
                        each.at("/_dlq_metadata/consumer_group").asString().equals(JOURNAL))
                .findFirst()
                .orElseThrow();
        assertThat(entry.at("/data/note").asString()).isEqualTo("unlucky");
        assertThat(entry.at("/_dlq_metadata/original_stream").asString()).isEqualTo(App.STREAM);
        assertThat(entry.at("/_dlq_metadata/original_id").asString()).matches("\\d+-\\d+");
        assertThat(entry.at("/_dlq_metadata/retry_count").asInt()).isEqualTo(4);
        assertThat(entry.at("/_dlq_metadata/failure_reason").asString())
                .isEqualTo("java.lang.IllegalStateException: unlucky");

        redis.commands().flushall();
        awaitMirroredGroups(JOURNAL, "ledger.Picky");
        redis.commands()
                .xdel(
                        DLQ,
                        redis.commands().xrange(DLQ, Range.unbounded()).get(0).getId());
        awaitMirroredGroups(JOURNAL, "ledger.Picky");

        app.deadLetters().purge(letters.get(0).id());
        awaitMirroredGroups(letters.get(1).subscription());
    }

    @Test
    void aMessageStaysHeldWhileItCannotBeMadeADeadLetter(CapturedOutput output) {
        app.sql()
                .sql("alter table protean_system.dead_letters add constraint broken check (false) not valid")
                .update();
        try {
            app.depositAtOnce(app.accounts().openNew(), List.of("hopeless"));
            App.eventually().until(() -> output.getOut().contains("could not be made a dead letter"));
            app.awaitHandledOnce(app.accountWith(1), 1);
            assertThat(app.count("protean_system.held_messages where state = 'EXHAUSTED'"))
                    .isEqualTo(1);
        } finally {
            app.sql()
                    .sql("alter table protean_system.dead_letters drop constraint broken")
                    .update();
        }

        assertThat(app.awaitDeadLetters(1).get(0).attempts()).isEqualTo(1);
    }

    @Test
    void aCorruptEntryAmongGoodOnesIsParkedWithItsBytes() {
        byte[] garbage = {(byte) 0xff, 0, '{'};
        String account = app.accountWith(50);

        app.bean(StringRedisTemplate.class).execute((RedisCallback<?>) connection ->
                connection.streamCommands().xAdd(App.STREAM.getBytes(UTF_8), Map.of("data".getBytes(UTF_8), garbage)));
        app.deposit(account, 50);

        app.awaitHandledOnce(account, 100);
        assertThat(app.awaitDeadLetters(2)).allSatisfy(letter -> {
            assertThat(letter.body()).isEqualTo(garbage);
            assertThat(letter.type()).isEqualTo("unreadable");
            assertThat(letter.cause()).contains("Exception");
        });
        awaitMirroredGroups(JOURNAL, "ledger.Picky");
        assertThat(mirrored().get(0).get("raw_base64").binaryValue()).isEqualTo(garbage);
    }

    @ParameterizedTest
    @ValueSource(strings = {"'torn'", "'torn' || protean_system.body_of(new)"})
    void aCorruptOutboxRowAmongGoodOnesIsParkedOnce(String corruptBody) {
        JdbcTemplate sql = app.bean(JdbcTemplate.class);
        sql.execute("""
                create or replace function tear() returns trigger language plpgsql as $$ begin new.body = %s; return new; end $$;
                create or replace trigger tear before insert on protean_system.message_log for each row
                when (new.data like '%%"note":"tear"%%') execute function tear()
                """.formatted(corruptBody));
        String account = app.accountWith(50);

        app.depositAtOnce(app.accounts().openNew(), List.of("tear"));
        app.deposit(account, 50);

        app.awaitHandledOnce(account, 100);
        app.awaitIdle();
        assertThat(app.deadLetters().list(JOURNAL, 0, 10))
                .singleElement()
                .satisfies(letter -> assertThat(letter.body()).asString(UTF_8).startsWith("torn"));
    }

    @Test
    void anUnknownVersionIsParkedAndAnUnknownTypeIsAcknowledged() {
        String account = app.accounts().openNew();

        redis.add(App.STREAM, ForeignMessages.ofType("java.lang.ProcessBuilder", account, 1));
        redis.add(App.STREAM, ForeignMessages.ofType("Ledger.Deposited.v7", account, 2));

        assertThat(app.awaitDeadLetters(2))
                .allSatisfy(letter -> assertThat(letter.cause()).contains("handles Ledger.Deposited.v7"));
        App.eventually().until(() -> redis.pending(App.STREAM, JOURNAL) == 0);
    }

    @Test
    void aMegabyteOfNoiseComesBackUnchangedFromTheLogTheDlqAndAReplay() {
        byte[] noise = new byte[786_432];
        new Random(1).nextBytes(noise);
        String note = Base64.getEncoder().encodeToString(noise);
        app.script().inEventHandler =
                (event, metadata) -> assertThat(event.id()).isNull();
        String account = app.accounts().openNew();

        app.depositAtOnce(account, List.of(note));

        DeadLetter letter = app.awaitDeadLetters(1).get(0);
        awaitMirroredGroups(JOURNAL);
        assertThat(List.of(
                        JsonMapper.shared().readTree(letter.body()),
                        mirrored().get(0),
                        app.logged("account-" + account).get(0)))
                .allMatch(message -> message.at("/data/note").asString().equals(note));
        app.script().reset();
        app.deadLetters().replay(letter.id());
        app.awaitHandledOnce(account, 1);
        assertThat(app.journal(account).get(0).note.equals(note)).isTrue();
    }

    private List<JsonNode> mirrored() {
        return redis.bodies(DLQ).stream().map(JsonMapper.shared()::readTree).toList();
    }

    /** Waits until the mirror has exactly the present letters, which must be these subscriptions'. */
    private void awaitMirroredGroups(String... groups) {
        App.eventually().untilAsserted(() -> {
            List<JsonNode> entries = mirrored();
            assertThat(entries)
                    .extracting(
                            entry -> entry.at("/_dlq_metadata/consumer_group").asString())
                    .containsExactlyInAnyOrder(groups);
            assertThat(entries)
                    .allMatch(entry -> app.deadLetters()
                            .findById(entry.at("/_dlq_metadata/dead_letter_id").asLong())
                            .isPresent());
        });
    }
}
