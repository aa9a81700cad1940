package io.protean.spi;

/**
 * Makes a kind of database available under a name. Register it as a bean, or for {@link java.util.ServiceLoader}; a
 * bean wins. One that cannot be loaded for want of its library is skipped.
 */
public interface ProviderFactory {
    /** What {@code protean.databases.<database>.provider} is set to. */
    String name();

    /** False skips it too, for a factory that loads without its library. */
    default boolean isAvailable() {
        return true;
    }

    /**
     * Is called at startup for each database that names this provider. It should not need the server to be up.
     *
     * @throws io.protean.exception.ConfigurationException if a setting is wrong, or a table cannot be stored here
     */
    DatabaseProvider create(DatabaseSettings settings);
}
