package io.protean.spi;

import java.math.BigDecimal;
import java.util.Arrays;

/** Compares the plain values of rows. A number may come back from a store as any kind of number. */
final class RowValues {
    private RowValues() {}

    static boolean same(Object one, Object other) {
        return (one instanceof Number || other instanceof Number) ? compare(one, other) == 0 : one.equals(other);
    }

    static int compare(Object one, Object other) {
        if (one instanceof Number || other instanceof Number) {
            double roughly = Double.parseDouble(one.toString());
            double otherRoughly = Double.parseDouble(other.toString());
            return Double.isFinite(roughly) && Double.isFinite(otherRoughly)
                    ? new BigDecimal(one.toString()).compareTo(new BigDecimal(other.toString()))
                    : Double.compare(roughly, otherRoughly);
        }
        // By code point, which is the order of UTF-8 bytes, and not String's own.
        return Arrays.compare(
                one.toString().codePoints().toArray(),
                other.toString().codePoints().toArray());
    }
}
