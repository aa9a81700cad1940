package io.protean.spring.internal.properties;

import static java.util.Objects.requireNonNull;

import io.protean.internal.model.NearestName;
import io.protean.internal.model.Problems;
import io.protean.internal.model.RelaxedNames;
import java.time.Duration;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.springframework.boot.context.properties.bind.DataObjectPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationProperty;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName.Form;
import org.springframework.boot.context.properties.source.ConfigurationPropertySource;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.boot.context.properties.source.IterableConfigurationPropertySource;
import org.springframework.boot.context.properties.source.UnboundElementsSourceFilter;
import org.springframework.core.ResolvableType;
import org.springframework.core.env.ConfigurableEnvironment;

/**
 * Finds {@code protean.*} keys that nothing reads. Environment variables and system properties are left alone, since
 * others fill them: Kubernetes sets {@code PROTEAN_PORT} for a service of that name.
 */
final class UnknownProperties {

    private static final String ANY_KEY = "<name>";
    private static final String ANY_INDEX = "<index>";

    private static final List<String> CLIENT_SETTINGS =
            List.of(ProteanProperties.PREFIX, "brokers", ANY_KEY, "properties", ANY_KEY);
    private static final ConfigurationPropertyName PREFIX = ConfigurationPropertyName.of(ProteanProperties.PREFIX);

    private UnknownProperties() {}

    static void report(ConfigurableEnvironment environment, Problems problems) {
        List<List<String>> known = knownKeys();
        UnboundElementsSourceFilter isChecked = new UnboundElementsSourceFilter();
        for (ConfigurationPropertySource source : ConfigurationPropertySources.get(environment)) {
            if (source instanceof IterableConfigurationPropertySource names && isChecked.apply(source)) {
                names.stream()
                        .filter(PREFIX::isAncestorOf)
                        .map(source::getConfigurationProperty)
                        .filter(property -> property != null && known.stream().noneMatch(key -> matches(key, property)))
                        .forEach(property -> problems.add(
                                "Unknown property " + property.getName() + " (" + property.getOrigin() + ")",
                                remedyFor(property)));
            }
        }
    }

    static List<List<String>> knownKeys() {
        return keysOf(type -> true);
    }

    private static List<List<String>> keysOf(Predicate<Class<?>> wanted) {
        return keysOf(ResolvableType.forClass(ProteanProperties.class), List.of(ProteanProperties.PREFIX), wanted);
    }

    private static List<List<String>> keysOf(ResolvableType type, List<String> path, Predicate<Class<?>> wanted) {
        Class<?> raw = type.toClass();
        if (Map.class.isAssignableFrom(raw)) {
            return keysOf(type.getGeneric(1), append(path, ANY_KEY), wanted);
        }
        if (!raw.isRecord() && !wanted.test(raw)) {
            return List.of();
        }
        if (List.class.isAssignableFrom(raw)) {
            return List.of(path, append(path, ANY_INDEX));
        }
        if (!raw.isRecord()) {
            return List.of(path);
        }
        return Arrays.stream(raw.getRecordComponents())
                .flatMap(component -> keysOf(
                        ResolvableType.forType(component.getGenericType()),
                        append(path, DataObjectPropertyName.toDashedForm(component.getName())),
                        wanted)
                        .stream())
                .toList();
    }

    private static boolean matches(List<String> key, ConfigurationProperty property) {
        ConfigurationPropertyName name = property.getName();
        int length = name.getNumberOfElements();
        // A section with nothing under it, as when its last key is commented out, arrives as an empty value.
        boolean emptySection =
                length < key.size() && property.getValue().toString().isEmpty();
        // The names of a client's own settings have dots.
        boolean dottedKey = length > key.size() && key.equals(CLIENT_SETTINGS);
        return (length == key.size() || emptySection || dottedKey)
                && startsAlike(key, partsOf(name), Math.min(length, key.size()));
    }

    private static boolean startsAlike(List<String> key, List<String> parts, int length) {
        return IntStream.range(0, length).allMatch(i -> switch (key.get(i)) {
            case ANY_KEY -> true;
            case ANY_INDEX -> parts.get(i).matches("\\d+");
            default -> RelaxedNames.same(key.get(i), parts.get(i));
        });
    }

    private static String remedyFor(ConfigurationProperty property) {
        List<String> written = partsOf(property.getName());
        String last = written.get(written.size() - 1);
        if (written.size() > 3
                && startsAlike(CLIENT_SETTINGS, written, 3)
                && written.get(3).startsWith("bootstrap")) {
            return "Set spring.kafka.bootstrap-servers, or for this broker alone "
                    + spell(append(written.subList(0, 3), "properties")) + ".bootstrap.servers";
        }
        Optional<UnitInKey> unit = UnitInKey.of(last);
        List<String> meant = withSectionJoined(append(
                written.subList(0, written.size() - 1), unit.map(UnitInKey::key).orElse(last)));
        List<List<String>> times = keysOf(Duration.class::equals);
        List<String> nearest = nearest(unit.isPresent() ? times : knownKeys(), meant);
        List<String> filledIn = filledIn(nearest, meant);

        StringBuilder remedy =
                new StringBuilder("Remove it, or correct it; the nearest real one is " + spell(filledIn));
        if (times.contains(nearest)) {
            remedy.append(", with the unit in its value: ")
                    .append(unit.flatMap(each -> each.spell(property.getValue().toString()))
                            .orElse(ValueChecks.EXAMPLE_TIMES));
        }
        filledIn.stream()
                .filter(part -> part.contains("."))
                .forEach(part -> remedy.append(
                        ". A name with a dot needs brackets, and in YAML quotes too: \"[" + part + "]\": {...}"));
        List<String> namesakes = knownKeys().stream()
                .filter(key -> !key.equals(nearest) && RelaxedNames.same(key.get(key.size() - 1), last))
                .map(UnknownProperties::spell)
                .toList();
        if (!namesakes.isEmpty()) {
            remedy.append(". Others that end in ").append(last).append(": ").append(String.join(", ", namesakes));
        }
        return remedy.toString();
    }

    /** Spring splits a section's name at its dots, so what stands between a map and the last part is one name. */
    private static List<String> withSectionJoined(List<String> parts) {
        int last = parts.size() - 1;
        // These are more likely a broker's maps in the singular than parts of its name.
        if (last > 3
                && startsAlike(CLIENT_SETTINGS, parts, 3)
                && List.of("topic", "property").contains(parts.get(3))) {
            String plural = parts.get(3).equals("topic") ? "topics" : "properties";
            return append(append(parts.subList(0, 3), plural), String.join(".", parts.subList(4, last + 1)));
        }
        for (List<String> key : knownKeys()) {
            int section = key.indexOf(ANY_KEY);
            if (section > 0 && section < last - 1 && startsAlike(key, parts, section)) {
                return append(
                        append(parts.subList(0, section), String.join(".", parts.subList(section, last))),
                        parts.get(last));
            }
        }
        return parts;
    }

    private static List<String> nearest(List<List<String>> known, List<String> meant) {
        Map<String, List<String>> candidates = new LinkedHashMap<>();
        known.stream()
                .filter(key -> !key.contains(ANY_INDEX))
                .forEach(key -> candidates.put(spell(filledIn(key, meant)), key));
        // A key that is spelt correctly under the wrong parent is far from its real name by edit distance.
        List<String> misplaced = candidates.keySet().stream()
                .filter(key -> RelaxedNames.same(key.substring(key.lastIndexOf('.') + 1), meant.get(meant.size() - 1)))
                .toList();
        return requireNonNull(candidates.get(
                NearestName.among(misplaced.isEmpty() ? List.copyOf(candidates.keySet()) : misplaced, spell(meant))));
    }

    /** Gives a real key the map key that the misspelt name has in the same place. */
    private static List<String> filledIn(List<String> key, List<String> meant) {
        return IntStream.range(0, key.size())
                .mapToObj(i -> key.get(i).equals(ANY_KEY) && i < meant.size() && startsAlike(key, meant, i)
                        ? meant.get(i)
                        : key.get(i))
                .toList();
    }

    private static String spell(List<String> parts) {
        return parts.stream()
                .map(part -> part.contains(".") ? "[" + part + "]" : "." + part)
                .collect(Collectors.joining())
                .substring(1);
    }

    private static List<String> partsOf(ConfigurationPropertyName name) {
        return IntStream.range(0, name.getNumberOfElements())
                .mapToObj(i -> name.getElement(i, Form.ORIGINAL))
                .toList();
    }

    private static List<String> append(List<String> path, String element) {
        return Stream.concat(path.stream(), Stream.of(element)).toList();
    }
}
