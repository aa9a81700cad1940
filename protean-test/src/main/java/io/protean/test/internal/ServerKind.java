package io.protean.test.internal;

/** Where servers come from. */
public enum ServerKind {
    EMBEDDED,
    CONTAINERS;

    private static final String PROPERTY = "protean.test.services";

    public static ServerKind configured() {
        return choose(System.getProperty(PROPERTY, ""), System.getProperty("os.name"));
    }

    static ServerKind choose(String setting, String operatingSystem) {
        return switch (setting) {
            case "embedded" -> EMBEDDED;
            case "containers" -> CONTAINERS;
            case "" -> operatingSystem.startsWith("Windows") ? CONTAINERS : EMBEDDED;
            default ->
                throw new IllegalArgumentException(
                        PROPERTY + " is '" + setting + "'. Set it to 'embedded' or 'containers'.");
        };
    }

    public PostgresServer startPostgres() {
        return this == EMBEDDED ? new EmbeddedPostgresServer(false) : new PostgresContainerServer();
    }

    public RedisServer startRedis() {
        return this == EMBEDDED ? new EmbeddedRedisServer() : new RedisContainerServer();
    }
}
