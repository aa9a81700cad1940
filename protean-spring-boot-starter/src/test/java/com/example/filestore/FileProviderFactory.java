package com.example.filestore;

import io.protean.exception.ConfigurationException;
import io.protean.spi.DatabaseProvider;
import io.protean.spi.DatabaseSettings;
import io.protean.spi.ProviderFactory;
import java.nio.file.Path;

/** The provider {@code files}, which keeps each row in a file under the setting {@code directory}. */
public final class FileProviderFactory implements ProviderFactory {
    @Override
    public String name() {
        return "files";
    }

    @Override
    public DatabaseProvider create(DatabaseSettings settings) {
        String directory = settings.get("directory")
                .filter(value -> !value.isBlank())
                .orElseThrow(() -> new ConfigurationException(
                        "Set protean.databases." + settings.name() + ".directory to the directory for its files"));
        return new FileProvider(Path.of(directory));
    }
}
