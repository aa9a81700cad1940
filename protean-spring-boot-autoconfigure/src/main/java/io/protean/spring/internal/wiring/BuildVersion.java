package io.protean.spring.internal.wiring;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Optional;
import org.springframework.core.env.Environment;
import org.springframework.core.io.ClassPathResource;
import org.springframework.core.io.support.PropertiesLoaderUtils;

/** Finds an application's own version. */
public final class BuildVersion {
    private BuildVersion() {}

    /** Boot fills the property from the jar's manifest, unless it is set. */
    public static Optional<String> of(Environment environment, ClassLoader classes) {
        ClassPathResource buildInfo = new ClassPathResource("META-INF/build-info.properties", classes);
        try {
            String built = buildInfo.exists()
                    ? PropertiesLoaderUtils.loadProperties(buildInfo).getProperty("build.version")
                    : null;
            return Optional.ofNullable(environment.getProperty("spring.application.version"))
                    .or(() -> Optional.ofNullable(built));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
