package io.protean.spi;

import java.util.List;
import java.util.Optional;

/** One section of {@code protean.databases}. Adapters use this interface and do not implement it. */
public interface DatabaseSettings {
    /** The database's name. */
    String name();

    /** The domain's name, as it is in stream names. */
    String domain();

    /** All that will be stored here. */
    List<Table> tables();

    /**
     * Returns a setting, by its key in kebab case. One that is set, and that {@link ProviderFactory#create} has not asked
     * for, stops startup.
     */
    Optional<String> get(String key);
}
