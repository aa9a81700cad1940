package io.protean.test;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.springframework.core.io.DescriptiveResource;
import org.springframework.core.io.Resource;
import org.springframework.core.io.support.PathMatchingResourcePatternResolver;

/** The class path without the tests' own classes and files, which the application will not have. */
final class ProductionResources extends PathMatchingResourcePatternResolver {
    private final List<Path> ofTests;

    ProductionResources(Class<?> application, Class<?> test) {
        super(application.getClassLoader());
        Path classes = locationOf(test);
        // Maven has both in one directory. Gradle has build/classes/java/test and build/resources/test.
        this.ofTests = classes.equals(locationOf(application))
                ? List.of()
                : List.of(
                        classes,
                        classes.resolve("../../../resources")
                                .resolve(classes.getFileName())
                                .normalize());
    }

    @Override
    public Resource getResource(String location) {
        Resource first = super.getResource(location);
        if (!location.startsWith(CLASSPATH_URL_PREFIX) || !isOfTests(first)) {
            return first;
        }
        try {
            return Stream.of(getResources(CLASSPATH_ALL_URL_PREFIX + location.substring(CLASSPATH_URL_PREFIX.length())))
                    .findFirst()
                    .orElseGet(() -> new DescriptiveResource(location));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public Resource[] getResources(String pattern) throws IOException {
        return Stream.of(super.getResources(pattern))
                .filter(resource -> !isOfTests(resource))
                .toArray(Resource[]::new);
    }

    private boolean isOfTests(Resource resource) {
        try {
            return resource.isFile()
                    && ofTests.stream().anyMatch(resource.getFile().toPath()::startsWith);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static Path locationOf(Class<?> type) {
        return Path.of(URI.create(
                type.getProtectionDomain().getCodeSource().getLocation().toString()));
    }
}
