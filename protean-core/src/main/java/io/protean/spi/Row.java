package io.protean.spi;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One aggregate or projection, as a provider stores it.
 *
 * <p>Its values are what JSON can hold: null, {@code String}, {@code Boolean}, {@code Long}, {@code Double},
 * {@code BigDecimal}, and lists and maps of these. Ids, enums and times are text that sorts as they should. A store may
 * give a number back as any {@code Number} of the same value. It must keep a null, since a key that is missing stands for a field that is new.
 *
 * @param id the id as text
 * @param version never negative. Protean chooses it and counts it up, and the store only keeps and compares it
 * @param values by key, with the parts of value objects under keys of their own, such as {@code price.amount}
 */
public record Row(String id, long version, Map<String, @Nullable Object> values) {}
