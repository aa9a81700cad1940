package io.protean.test;

import static java.util.Objects.requireNonNull;

import io.protean.internal.model.DomainModel;
import io.protean.internal.model.ElementKind;
import io.protean.internal.model.Problems;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Finds the events that an aggregate's code mentions, which no signature shows, in its class file's table of constants. */
final class MentionedEvents {
    private static final int HEADER_BYTES = 8;
    private static final int TEXT = 1;
    private static final int CLASS = 7;

    private MentionedEvents() {}

    static Set<Class<?>> addTo(Set<Class<?>> elements) {
        Set<Class<?>> all = new LinkedHashSet<>(elements);
        DomainModel.read("fixture", elements, new Problems()).storedTypes().keySet().stream()
                .flatMap(stored -> Stream.<Class<?>>iterate(stored, type -> type != Object.class, Class::getSuperclass))
                .flatMap(type -> classNamesIn(type).stream().flatMap(name -> load(name, type).stream()))
                .filter(ElementKind.EVENT::matches)
                .forEach(all::add);
        return all;
    }

    /** The format is that of section 4.4 of the Java Virtual Machine Specification. */
    private static List<String> classNamesIn(Class<?> type) {
        try (InputStream file = type.getResourceAsStream("/" + type.getName().replace('.', '/') + ".class");
                DataInputStream data = new DataInputStream(requireNonNull(file, "class file"))) {
            data.skipNBytes(HEADER_BYTES);
            String[] texts = new String[data.readUnsignedShort()];
            List<Integer> names = new ArrayList<>();
            for (int index = 1; index < texts.length; index++) {
                switch (data.readUnsignedByte()) {
                    case TEXT -> texts[index] = data.readUTF();
                    case CLASS -> names.add(data.readUnsignedShort());
                    case 8, 16, 19, 20 -> data.skipNBytes(2);
                    case 15 -> data.skipNBytes(3);
                    case 5, 6 -> {
                        // A long or a double takes two entries.
                        data.skipNBytes(8);
                        index++;
                    }
                    default -> data.skipNBytes(4);
                }
            }
            return names.stream().map(name -> texts[name].replace('/', '.')).toList();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static Optional<Class<?>> load(String name, Class<?> from) {
        try {
            return Optional.of(Class.forName(name, false, from.getClassLoader()));
        } catch (ClassNotFoundException | LinkageError absent) {
            return Optional.empty();
        }
    }
}
