package io.protean.test;

import io.protean.MessageInterceptor;
import io.protean.MetadataEnricher;
import io.protean.TenantResolver;
import io.protean.internal.model.ElementKind;
import io.protean.spring.MessageMapperCustomizer;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.TypeExcludeFilter;
import org.springframework.core.type.classreading.MetadataReader;
import org.springframework.core.type.classreading.MetadataReaderFactory;
import org.springframework.core.type.filter.AssignableTypeFilter;

/** Keeps a component scan from finding anything but the domain's elements and the formats of its messages. */
final class DomainElementsOnly extends TypeExcludeFilter {
    @Override
    public boolean match(MetadataReader type, MetadataReaderFactory types) throws IOException {
        return Arrays.stream(ElementKind.values())
                        .noneMatch(kind -> type.getAnnotationMetadata()
                                .hasAnnotation(kind.annotation().getName()))
                && !isExtension(type, types);
    }

    private static boolean isExtension(MetadataReader type, MetadataReaderFactory types) throws IOException {
        for (Class<?> extension : List.of(
                MessageMapperCustomizer.class,
                MessageInterceptor.class,
                MetadataEnricher.class,
                TenantResolver.class)) {
            if (new AssignableTypeFilter(extension).match(type, types)) {
                return true;
            }
        }
        return false;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof DomainElementsOnly;
    }

    @Override
    public int hashCode() {
        return DomainElementsOnly.class.hashCode();
    }
}
