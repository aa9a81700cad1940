package io.protean.spi;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a {@link Transport} carries.
 *
 * @param key records with one key share a partition, and so keep their order. A key that is no UTF-8 is read as hexadecimal digits
 * @param headers as text. Of several with one name the last is read, and one with no value is left out
 * @param value null for a tombstone. It is not copied, and {@code equals} does not look into it
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and too hot to wrap.
public record TopicRecord(@Nullable String key, Map<String, String> headers, byte @Nullable [] value) {}
