package io.protean.test;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Inherited;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.test.autoconfigure.OverrideAutoConfiguration;
import org.springframework.boot.test.context.filter.annotation.TypeExcludeFilters;
import org.springframework.context.annotation.Import;
import org.springframework.test.context.BootstrapWith;
import org.springframework.test.context.junit.jupiter.SpringExtension;

/**
 * A Spring test slice with the application's domain on memory adapters: its handlers, services, gateways and
 * repositories, and a {@link TestEngine}. Other components are left out; add them with {@code @Import} or
 * {@code @MockitoBean}. No server is contacted, whatever the properties name, and everything is emptied before each test.
 */
@Documented
@Inherited
@Target(ElementType.TYPE)
@Retention(RetentionPolicy.RUNTIME)
@BootstrapWith(SliceBootstrapper.class)
@ExtendWith({SpringExtension.class, MemoryReset.class})
@OverrideAutoConfiguration(enabled = false)
@TypeExcludeFilters(DomainElementsOnly.class)
@ImportAutoConfiguration
@Import(SliceConfiguration.class)
public @interface ProteanTest {
    /** Properties for the test, as {@code key=value}. */
    String[] properties() default {};
}
