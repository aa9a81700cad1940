package io.protean.internal.delivery.deadletter;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LetterGroupsTest {

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            a.b.NotFound: Order 4711 does not exist                         | a.b.NotFound: Order # does not exist
            a.b.NotFound: Order 0d8a31f2-aaaa-4bcd-beef-faceb00cface is gone | a.b.NotFound: Order # is gone
            aws.s3.S3Exception$Denied: key "a b" of 'c' isn't ours          | aws.s3.S3Exception$Denied: key # of # isn't ours
            java.net.ConnectException: Connection refused                   | java.net.ConnectException: Connection refused
            """)
    void aCauseLosesWhatVariesFromMessageToMessage(String headline, String cause) {
        assertThat(LetterGroups.causeOf(headline)).isEqualTo(cause);
    }

    @Test
    void aLongLineOfAnyKindIsCut() {
        assertThat(Stream.of("a.", "x", "'", "a-", "é "))
                .allSatisfy(part ->
                        assertThat(LetterGroups.causeOf(part.repeat(6000))).hasSizeLessThan(310));
    }
}
