package io.protean.internal.model.message;

import io.protean.internal.support.text.StorableText;
import jakarta.validation.constraints.NotNull;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.LocalDate;
import java.time.LocalTime;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.databind.BeanProperty;
import tools.jackson.databind.DeserializationContext;
import tools.jackson.databind.ValueDeserializer;
import tools.jackson.databind.deser.std.DelegatingDeserializer;

/** Compares a value that Jackson has converted with what was sent. Its messages leave the value out, which may be sensitive. */
final class ExactValue extends DelegatingDeserializer {

    private static final Logger logger = LoggerFactory.getLogger(ExactValue.class);
    private static final Set<Class<?>> CONVERTED = Set.of(
            Boolean.class,
            Character.class,
            Byte.class,
            Short.class,
            Integer.class,
            Long.class,
            Float.class,
            Double.class,
            BigInteger.class,
            AtomicInteger.class,
            AtomicLong.class,
            LocalDate.class,
            LocalTime.class);
    private static final Pattern WITH_TIME_OF_DAY = Pattern.compile("T[0:.]*[1-9]");

    private final Class<?> type;
    private final @Nullable BeanProperty property;
    private final AtomicBoolean warned = new AtomicBoolean();

    ExactValue(ValueDeserializer<?> standard, Class<?> type, @Nullable BeanProperty property) {
        super(standard);
        this.type = type;
        this.property = property;
    }

    static boolean appliesTo(Class<?> type) {
        return type.isPrimitive() || CONVERTED.contains(type);
    }

    @Override
    protected ValueDeserializer<?> newDelegatingInstance(ValueDeserializer<?> standard) {
        return new ExactValue(standard, type, property);
    }

    @Override
    public ValueDeserializer<?> createContextual(DeserializationContext context, @Nullable BeanProperty holder) {
        return new ExactValue(
                context.handleSecondaryContextualization(_delegatee, holder, context.constructType(type)),
                type,
                holder);
    }

    @Override
    public @Nullable Object deserialize(JsonParser json, DeserializationContext context) {
        boolean isText = json.hasToken(JsonToken.VALUE_STRING);
        if (!isText && !json.currentToken().isNumeric()) {
            return super.deserialize(json, context);
        }
        String sent = json.getString();
        if (type.isPrimitive() && (sent.isEmpty() || sent.equals("null") || (sent.isBlank() && type != char.class))) {
            return getNullValue(context);
        }
        Object value = super.deserialize(json, context);
        if (!holds(value, sent.strip(), isText)) {
            context.reportInputMismatch(
                    this,
                    "has a value that the type %s cannot hold exactly. Declare a type that can, such as BigDecimal or String.",
                    type.getSimpleName());
        }
        return value;
    }

    @Override
    public @Nullable Object getNullValue(DeserializationContext context) {
        if (type.isPrimitive()) {
            context.reportInputMismatch(
                    this,
                    "is null or empty, which the type %s cannot hold. Declare its wrapper class.",
                    type.getName());
        }
        return super.getNullValue(context);
    }

    /** Many senders leave out a zero, so an absence is refused only on request. */
    @Override
    public @Nullable Object getAbsentValue(DeserializationContext context) {
        Object value = super.getAbsentValue(context);
        if (type.isPrimitive() && property != null) {
            if (property.getAnnotation(NotNull.class) != null) {
                context.reportInputMismatch(this, "is missing, and is marked @NotNull");
            }
            if (!warned.getAndSet(true)) {
                logger.warn(
                        "A message for {} has no {}, which is read as {}. Mark it @NotNull to refuse such messages, or"
                                + " declare its wrapper class. This is logged once.",
                        property.getMember().getDeclaringClass().getName(),
                        property.getName(),
                        StorableText.printable(value));
            }
        }
        return value;
    }

    private static boolean holds(@Nullable Object value, String sent, boolean isText) {
        if (value instanceof LocalDate) {
            return !WITH_TIME_OF_DAY.matcher(sent).find();
        }
        if (value instanceof LocalTime) {
            return !sent.contains("T");
        }
        if (value instanceof Character) {
            return isText;
        }
        Number number = asNumber(value);
        try {
            return number == null || isSame(number, new BigDecimal(sent));
        } catch (NumberFormatException wordOrVastExponent) {
            return sent.chars().noneMatch(Character::isDigit);
        }
    }

    private static @Nullable Number asNumber(@Nullable Object value) {
        if (value instanceof Boolean flag) {
            return flag ? 1 : 0;
        }
        if (value instanceof OptionalInt optional && optional.isPresent()) {
            return optional.getAsInt();
        }
        if (value instanceof OptionalLong optional && optional.isPresent()) {
            return optional.getAsLong();
        }
        if (value instanceof OptionalDouble optional && optional.isPresent()) {
            return optional.getAsDouble();
        }
        return value instanceof Number number ? number : null;
    }

    /** No binary fraction is 0.1, so one counts as the same if it agrees in every digit that was sent. */
    private static boolean isSame(Number value, BigDecimal sent) {
        boolean binary = value instanceof Double || value instanceof Float;
        if (binary && !Double.isFinite(value.doubleValue())) {
            return false;
        }
        if (new BigDecimal(value.toString()).compareTo(sent) == 0) {
            return true;
        }
        if (!binary || value.doubleValue() == 0) {
            return false;
        }
        BigDecimal error = new BigDecimal(value.doubleValue()).subtract(sent).abs();
        return error.compareTo(sent.stripTrailingZeros().ulp()) < 0;
    }
}
