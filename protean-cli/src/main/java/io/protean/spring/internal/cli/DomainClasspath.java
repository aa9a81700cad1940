package io.protean.spring.internal.cli;

import static java.util.Objects.requireNonNullElse;

import io.protean.exception.ConfigurationException;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.jar.Attributes;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.jar.Manifest;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The classes behind {@code --classpath}. They share Protean's own classes with the command. */
final class DomainClasspath implements AutoCloseable {
    private static final String BOOT_CLASSES = "BOOT-INF/classes/";
    private static final String BOOT_LIBRARIES = "BOOT-INF/lib/";

    private final List<URL> urls = new ArrayList<>();
    private final List<Path> extracted = new ArrayList<>();
    private final Attributes manifest = new Attributes();
    private @Nullable URLClassLoader loader;

    /** Takes what {@code java -cp} does, and Spring Boot jars. */
    ClassLoader open(String classpath) {
        for (String entry : classpath.split(Pattern.quote(File.pathSeparator), -1)) {
            try {
                for (Path path : entry.isBlank() ? List.<Path>of() : expand(entry.strip())) {
                    add(path);
                }
            } catch (IOException e) {
                throw new ConfigurationException(
                        "'" + entry + "' in --classpath is no directory or jar that can be read (" + e
                                + "). Build the project, or correct the path.");
            }
        }
        loader = new URLClassLoader(urls.toArray(URL[]::new), getClass().getClassLoader());
        return loader;
    }

    /** Looks into the manifest of the Spring Boot jar, if there is one. */
    Optional<String> manifestValue(String name) {
        return Optional.ofNullable(manifest.getValue(name));
    }

    @Override
    public void close() {
        try {
            if (loader != null) {
                loader.close();
            }
            for (Path library : extracted) {
                Files.delete(library);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static List<Path> expand(String entry) throws IOException {
        if (!entry.endsWith("*")) {
            return List.of(Path.of(entry));
        }
        try (Stream<Path> files = Files.list(Path.of(entry.substring(0, entry.length() - 1)))) {
            return files.filter(file -> file.toString().endsWith(".jar"))
                    .sorted()
                    .toList();
        }
    }

    private void add(Path path) throws IOException {
        urls.add(path.toUri().toURL());
        if (Files.isDirectory(path)) {
            return;
        }
        try (JarFile jar = new JarFile(path.toFile())) {
            if (jar.getEntry(BOOT_CLASSES) == null) {
                return;
            }
            manifest.putAll(
                    requireNonNullElse(jar.getManifest(), new Manifest()).getMainAttributes());
            urls.add(URI.create("jar:" + path.toUri() + "!/" + BOOT_CLASSES).toURL());
            for (JarEntry library : jar.stream()
                    .filter(entry -> entry.getName().startsWith(BOOT_LIBRARIES) && !entry.isDirectory())
                    .toList()) {
                urls.add(extract(jar, library).toUri().toURL());
            }
        }
    }

    /** The JDK loads no class from a jar within a jar. The copy's name is ours, so an entry's cannot lead anywhere. */
    private Path extract(JarFile jar, JarEntry library) throws IOException {
        Path copy = Files.createTempFile("protean-", ".jar");
        extracted.add(copy);
        try (InputStream content = jar.getInputStream(library);
                OutputStream file = Files.newOutputStream(copy)) {
            content.transferTo(file);
        }
        return copy;
    }
}
