package io.protean.test.internal;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;

/** A running PostgreSQL server. */
public abstract class PostgresServer implements AutoCloseable {

    static final String USER = "postgres";
    static final String PASSWORD = "postgres";

    private final AtomicInteger databases = new AtomicInteger();

    public abstract String host();

    public abstract int port();

    @Override
    public abstract void close();

    /** Creates an empty database, and returns the {@code spring.datasource} properties for it. */
    public Map<String, String> newDatabase() {
        String name = "test_" + databases.incrementAndGet();
        try (Connection connection = DriverManager.getConnection(url("postgres"), USER, PASSWORD);
                Statement statement = connection.createStatement()) {
            statement.execute("create database " + name + " template template0 encoding 'UTF8'");
        } catch (SQLException e) {
            throw new IllegalStateException("Could not create a database", e);
        }
        return Map.of(
                "spring.datasource.url", url(name),
                "spring.datasource.username", USER,
                "spring.datasource.password", PASSWORD);
    }

    private String url(String database) {
        return "jdbc:postgresql://" + host() + ":" + port() + "/" + database;
    }
}
