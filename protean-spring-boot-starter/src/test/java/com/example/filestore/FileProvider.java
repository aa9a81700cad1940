package com.example.filestore;

import io.protean.spi.Capability;
import io.protean.spi.DatabaseProvider;
import io.protean.spi.Session;
import io.protean.spi.Table;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.Set;

/** A directory for each table. Every write takes effect at once, so a session has no state. */
final class FileProvider implements DatabaseProvider {
    private final Path root;

    FileProvider(Path root) {
        this.root = root;
    }

    @Override
    public Set<Capability> capabilities() {
        // Listed one by one, so that a capability that Protean adds later is not promised unseen.
        return EnumSet.of(
                Capability.CRUD,
                Capability.FILTER,
                Capability.ORDERING,
                Capability.BULK_OPERATIONS,
                Capability.OPTIMISTIC_LOCKING,
                Capability.SCHEMA_MANAGEMENT);
    }

    @Override
    public Session openSession() {
        return this::dao;
    }

    @Override
    public boolean isAlive() {
        return Files.isDirectory(root) && Files.isWritable(root);
    }

    @Override
    public void create(Table table) {
        dao(table).createTable();
    }

    @Override
    public void drop(Table table) {
        dao(table).dropTable();
    }

    private FileDao dao(Table table) {
        return new FileDao(root, table.name());
    }
}
