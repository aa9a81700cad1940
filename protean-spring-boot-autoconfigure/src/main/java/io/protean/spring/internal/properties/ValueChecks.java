package io.protean.spring.internal.properties;

import io.protean.internal.model.Problems;
import io.protean.internal.model.options.Option;
import io.protean.internal.model.options.Retentions;
import java.time.Duration;
import java.util.Arrays;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.BindContext;
import org.springframework.boot.context.properties.bind.BindHandler;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.source.ConfigurationProperty;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName.Form;
import org.springframework.core.env.Environment;
import org.springframework.util.unit.DataSize;

/** Reports the values that do not bind, and those that bind to something that nobody means. */
record ValueChecks(Environment environment, Problems problems) implements BindHandler {

    static final String EXAMPLE_TIMES = "such as 30s or 7d";

    /** The times after which messages, keys or marks are given up. */
    private static final Pattern DISCARDING = Pattern.compile(".*retention|handovertimeout|handlertimeout");

    private static final Pattern OFF_AT_ZERO = Pattern.compile("circuitbreakerthreshold|handlertimeout");

    @Override
    public Object onSuccess(ConfigurationPropertyName name, Bindable<?> target, BindContext context, Object result) {
        ConfigurationProperty property = context.getConfigurationProperty();
        if (property == null || !(result instanceof Duration || result instanceof DataSize)) {
            return result;
        }
        String text = environment.resolvePlaceholders(property.getValue().toString());
        if (result instanceof Duration time
                && DISCARDING.matcher(name.getLastElement(Form.UNIFORM)).matches()) {
            Retentions.check(name.toString(), text, time).ifPresent(problems::add);
        }
        if (result instanceof DataSize size && size.toKilobytes() == 0 && text.matches("\\s*\\+?[1-9]\\d*\\s*")) {
            long number = size.toBytes();
            problems.add(
                    name + " is " + number + " with no unit, which means " + number + " bytes",
                    "Add the unit, such as " + number + "KB or " + number + "MB");
        }
        return result;
    }

    @Override
    public @Nullable Object onFailure(
            ConfigurationPropertyName name, Bindable<?> target, BindContext context, Exception error) {
        ConfigurationProperty property = context.getConfigurationProperty();
        problems.add(
                "The property " + name + " cannot take "
                        + (property == null ? "its value" : "'" + property.getValue() + "'"),
                remedyFor(target.getType().toClass())
                        + (OFF_AT_ZERO
                                        .matcher(name.getLastElement(Form.UNIFORM))
                                        .matches()
                                ? ", or 0 to turn it off"
                                : ""));
        return null;
    }

    private static String remedyFor(Class<?> type) {
        if (type.isEnum()) {
            return Arrays.stream(type.getEnumConstants())
                    .map(Option::spell)
                    .collect(Collectors.joining(", ", "Use one of: ", ""));
        }
        if (type.isRecord()) {
            return "It is a section, so set the keys below it, or remove it";
        }
        String remedy = "Give it a valid " + type.getSimpleName();
        if (type == Duration.class) {
            return remedy + ": a whole number with one of the units ms, s, m, h and d, " + EXAMPLE_TIMES;
        }
        return type == DataSize.class
                ? remedy + ": a whole number with one of the units B, KB, MB and GB, such as 512KB or 2MB"
                : remedy;
    }
}
