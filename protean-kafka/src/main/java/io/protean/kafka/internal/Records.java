package io.protean.kafka.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.protean.spi.TopicReader.Position;
import io.protean.spi.TopicReader.Received;
import io.protean.spi.TopicRecord;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.time.Instant;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.header.Header;
import org.jspecify.annotations.Nullable;

/** Converts between Protean's records and Kafka's. */
final class Records {

    private static final int MOST_BATCH_OVERHEAD = 128;
    private static final int MOST_HEADER_OVERHEAD = 10;

    private Records() {}

    static ProducerRecord<byte[], byte[]> toKafka(String topic, TopicRecord record) {
        String key = record.key();
        ProducerRecord<byte[], byte[]> converted =
                new ProducerRecord<>(topic, key == null ? null : key.getBytes(UTF_8), record.value());
        record.headers().forEach((name, value) -> converted.headers().add(name, value.getBytes(UTF_8)));
        return converted;
    }

    static long leastSize(ProducerRecord<byte[], byte[]> record) {
        long size = length(record.key()) + length(record.value());
        for (Header header : record.headers()) {
            size += header.key().length() + length(header.value());
        }
        return size;
    }

    /** At least the size of a batch that holds this record alone. */
    static long greatestSize(ProducerRecord<byte[], byte[]> record) {
        long size = MOST_BATCH_OVERHEAD + length(record.key()) + length(record.value());
        for (Header header : record.headers()) {
            size += MOST_HEADER_OVERHEAD + 3L * header.key().length() + length(header.value());
        }
        return size;
    }

    static Received fromKafka(ConsumerRecord<byte[], byte[]> record, String generation) {
        Map<String, String> headers = new LinkedHashMap<>();
        for (Header header : record.headers()) {
            if (header.value() == null) {
                headers.remove(header.key());
            } else {
                headers.put(header.key(), new String(header.value(), UTF_8));
            }
        }
        return new Received(
                new Position(record.partition(), record.offset(), generation),
                // A record in Kafka's oldest format has no time.
                Instant.ofEpochMilli(Math.max(0, record.timestamp())),
                new TopicRecord(record.key() == null ? null : text(record.key()), headers, record.value()));
    }

    private static long length(byte @Nullable [] bytes) {
        return bytes == null ? 0 : bytes.length;
    }

    /** Lenient decoding would give different binary keys the same text. */
    private static String text(byte[] key) {
        try {
            return UTF_8.newDecoder().decode(ByteBuffer.wrap(key)).toString();
        } catch (CharacterCodingException e) {
            return HexFormat.of().formatHex(key);
        }
    }
}
