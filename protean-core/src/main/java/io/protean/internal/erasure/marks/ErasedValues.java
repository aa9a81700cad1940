package io.protean.internal.erasure.marks;

import io.protean.Erasure;
import java.lang.invoke.MethodType;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.time.MonthDay;
import java.time.OffsetDateTime;
import java.time.Period;
import java.time.Year;
import java.time.YearMonth;
import java.time.ZoneOffset;
import java.util.Date;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;

/** What each type of value becomes. It is no null where there is a choice, since code that reads the value may not expect one. */
final class ErasedValues {

    private static final OffsetDateTime START = Instant.EPOCH.atOffset(ZoneOffset.UTC);
    private static final List<Object> ALL = List.of(
            Erasure.ERASED,
            Erasure.ERASED.toCharArray(),
            '?',
            false,
            (byte) 0,
            (short) 0,
            0,
            0L,
            0f,
            0d,
            BigInteger.ZERO,
            BigDecimal.ZERO,
            new byte[0],
            new UUID(0, 0),
            START,
            START.toInstant(),
            START.toZonedDateTime(),
            START.toLocalDateTime(),
            START.toLocalDate(),
            START.toLocalTime(),
            START.toOffsetTime(),
            Year.from(START),
            YearMonth.from(START),
            MonthDay.from(START),
            Date.from(Instant.EPOCH),
            Duration.ZERO,
            Period.ZERO);

    private ErasedValues() {}

    /** Empty if it becomes null. */
    static Optional<Object> of(Class<?> type) {
        Class<?> boxed = MethodType.methodType(type).wrap().returnType();
        return type.isEnum()
                ? Stream.<Object>of(type.getEnumConstants())
                        .filter(constant -> ((Enum<?>) constant).name().equals("ERASED"))
                        .findFirst()
                : ALL.stream().filter(boxed::isInstance).findFirst();
    }
}
