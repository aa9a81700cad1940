package io.protean.internal.model.message;

import static org.assertj.core.api.Assertions.assertThat;

import io.protean.Priority;
import io.protean.internal.support.context.Baggage;
import java.time.Instant;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AggregateIdTest {

    @ParameterizedTest
    @CsvSource({
        "Shop.Placed.v1, shop::order-42, 42",
        "Shop.Placed.v1, shop::order_line-5f1c-4e, 5f1c-4e",
        "Shop.Placed.v1, shop::order-a::b-c, a::b-c",
        "Shop.Placed.v1, shop::order-fact-1, fact-1",
        "Shop.OrderFactEvent.v2, shop::order-fact-42, 42",
        "Shop.OrderFactEvent.v1, shop::order-fact-fact-1, fact-1",
        "Shop.Place.v1, shop::order:command-5f1c,",
        "Shop.Deadline.v1, shop.PaymentDeadline-42,",
        "untyped, '',"
    })
    void itIsReadFromTheStream(String type, String stream, String id) {
        MessageMetadata metadata = new MessageMetadata(
                "id", type, Instant.EPOCH, stream, 0, null, null, null, Priority.NORMAL, null, null, Baggage.NONE);

        assertThat(metadata.aggregateId()).isEqualTo(id);
    }
}
