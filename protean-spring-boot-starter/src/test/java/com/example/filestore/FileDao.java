package com.example.filestore;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import io.protean.spi.Criteria;
import io.protean.spi.Dao;
import io.protean.spi.Row;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.json.JsonMapper;

/** One table, with a JSON file for each row. A lock makes the check and the write one step. */
final class FileDao implements Dao {
    private static final String SUFFIX = ".json";

    // A double would round a decimal.
    private static final JsonMapper JSON = JsonMapper.builder()
            .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
            .build();

    // A file lock keeps out other processes only. Static, since two providers may share a directory.
    private static final Object WRITERS = new Object();

    private final Path root;
    private final Path directory;

    FileDao(Path root, String table) {
        this.root = root;
        // The suffix keeps a name such as ".." inside the root.
        this.directory = root.resolve(table + ".rows");
    }

    void createTable() {
        unchecked(() -> Files.createDirectories(directory));
    }

    void dropTable() {
        if (Files.notExists(directory)) {
            return;
        }
        locked(() -> {
            try (Stream<Path> files = Files.list(directory)) {
                for (Path file : files.toList()) {
                    Files.delete(file);
                }
            }
            return Files.deleteIfExists(directory);
        });
    }

    @Override
    public Optional<Row> get(String id) {
        return read(fileOf(id));
    }

    @Override
    public boolean insert(Row row) {
        return locked(() -> get(row.id()).isEmpty() && write(row));
    }

    @Override
    public boolean update(Row row, long expectedVersion) {
        return locked(() -> hasVersion(row.id(), expectedVersion) && write(row));
    }

    @Override
    public boolean delete(String id, long expectedVersion) {
        return locked(() -> hasVersion(id, expectedVersion) && Files.deleteIfExists(fileOf(id)));
    }

    @Override
    public Stream<Row> filter(Criteria criteria) {
        // Listed under the lock, since a listing may miss or repeat a file that is replaced meanwhile.
        return criteria.applyTo(locked(this::rowFiles).stream().flatMap(file -> read(file).stream()));
    }

    private List<Path> rowFiles() throws IOException {
        try (Stream<Path> files = Files.list(directory)) {
            return files.filter(file -> file.toString().endsWith(SUFFIX)).toList();
        }
    }

    private boolean hasVersion(String id, long version) {
        return get(id).filter(row -> row.version() == version).isPresent();
    }

    private Optional<Row> read(Path file) {
        try {
            StoredRow stored = JSON.readValue(Files.readAllBytes(file), StoredRow.class);
            return Optional.of(new Row(stored.id(), stored.version(), stored.values()));
        } catch (IOException e) {
            // A missing directory is a failure, and must not pass for a missing row.
            if (e instanceof NoSuchFileException && Files.isDirectory(directory)) {
                return Optional.empty();
            }
            throw new UncheckedIOException(e);
        }
    }

    /** Moves a finished file into place, so that a reader never sees half a row. */
    private boolean write(Row row) throws IOException {
        Path draft = directory.resolve("draft");
        Files.write(draft, JSON.writeValueAsBytes(new StoredRow(row.id(), row.version(), row.values())));
        Files.move(draft, fileOf(row.id()), ATOMIC_MOVE);
        return true;
    }

    /** Hashed, since an id may be too long for a file name, hold a slash, or differ from another only in case. */
    private Path fileOf(String id) {
        try {
            byte[] hash = MessageDigest.getInstance("SHA-256").digest(id.getBytes(UTF_8));
            return directory.resolve(HexFormat.of().formatHex(hash) + SUFFIX);
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("Every Java platform has SHA-256", e);
        }
    }

    private <T> T locked(FileWork<T> work) {
        synchronized (WRITERS) {
            return unchecked(() -> {
                try (FileChannel channel = FileChannel.open(root.resolve("lock"), CREATE, WRITE)) {
                    channel.lock(); // Closing the channel releases it.
                    return work.run();
                }
            });
        }
    }

    private static <T> T unchecked(FileWork<T> work) {
        try {
            return work.run();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private interface FileWork<T> {
        T run() throws IOException;
    }

    /** The file's format. It holds the id, which the file's name does not give back. */
    private record StoredRow(String id, long version, Map<String, Object> values) {}
}
