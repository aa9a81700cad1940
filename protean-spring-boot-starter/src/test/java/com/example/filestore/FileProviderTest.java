package com.example.filestore;

import io.protean.spi.ProviderFactory;
import io.protean.test.conformance.ProviderConformance;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.io.TempDir;

class FileProviderTest extends ProviderConformance {
    @TempDir
    static Path directory;

    @Override
    protected ProviderFactory factory() {
        return new FileProviderFactory();
    }

    @Override
    protected Map<String, String> settings() {
        return Map.of("directory", directory.toString());
    }
}
