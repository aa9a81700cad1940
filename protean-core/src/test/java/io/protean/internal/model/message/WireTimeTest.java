package io.protean.internal.model.message;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.protean.Priority;
import io.protean.internal.model.MessageType;
import io.protean.internal.support.context.Baggage;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.Locale;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.LongRange;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.json.JsonMapper;

class WireTimeTest {
    private static final DateTimeFormatter REFERENCE = DateTimeFormatter.ofPattern(
                    "uuuu-MM-dd'T'HH:mm:ss.SSSSSSxxx", Locale.ROOT)
            .withZone(ZoneOffset.UTC);

    @Property(seed = "8", tries = 2000)
    void writesWhatTheFormatterWritesAndReadsItBack(
            @ForAll @LongRange(min = -70_000_000_000L, max = 300_000_000_000L) long seconds,
            @ForAll @IntRange(max = 999_999_999) int nanos) {
        Instant time = Instant.ofEpochSecond(seconds, nanos);

        assertThat(WireTime.format(time)).isEqualTo(REFERENCE.format(time));
        assertThat(WireTime.parse(WireTime.format(time))).isEqualTo(time.truncatedTo(ChronoUnit.MICROS));
    }

    @Test
    void readsOtherOffsetsAndPrecisionsAndRefusesADayThatDoesNotExist() {
        assertThat(Stream.of("2026-03-01T12:00:00.000000+02:00", "2026-03-01T10:00Z", "2026-03-01T10:00:00+00:00")
                        .map(WireTime::parse))
                .containsOnly(Instant.parse("2026-03-01T10:00:00Z"));
        assertThatThrownBy(() -> WireTime.parse("2026-02-30T10:00:00.000000+00:00"))
                .isInstanceOf(DateTimeException.class);
    }

    @Test
    void aMessagesTimeIsFoundWhateverItsContentAndItsActorSay() {
        record Meeting(String time) {}
        Instant written = Instant.parse("2026-03-01T10:00:00.000123Z");
        String decoy = "2001-01-01T00:00:00.000000+00:00";
        byte[] body = new MessageWriter(JsonMapper.shared(), 10_000)
                .writeWhole(
                        new MessageType(
                                Meeting.class,
                                MessageType.Kind.EVENT,
                                "Office.Meeting.v1",
                                1,
                                Void.class,
                                "",
                                false,
                                false),
                        new Meeting(decoy),
                        new MessageMetadata(
                                "id",
                                "Office.Meeting.v1",
                                written,
                                "",
                                0,
                                null,
                                null,
                                "\"time\":\"" + decoy,
                                Priority.NORMAL,
                                null,
                                null,
                                Baggage.NONE));

        assertThat(MessageWriter.timeIn(body)).isEqualTo(written);
        assertThat(MessageWriter.timeIn("{\"time\":\"soon\"}".getBytes(UTF_8))).isNull();
        assertThat(MessageWriter.timeIn(new byte[0])).isNull();
    }
}
