package io.protean.spi;

import java.util.List;
import java.util.Map;

/** Where the rows of one aggregate or projection go. Adapters use this interface and do not implement it. */
public interface Table {
    /** Letters, digits, {@code _} and {@code .}: the class name in snake case, unless something says otherwise. */
    String name();

    /** False for a projection, which can be rebuilt. */
    boolean holdsAggregates();

    /** The keys that make up the id: one, unless it is a value object with several parts. */
    List<String> idKeys();

    /** Where a store with columns keeps {@link Row#version}. */
    String versionKey();

    /** The keys of a row, for a store that needs to know them beforehand. */
    Map<String, Kind> columns();

    /** What a key holds, for choosing a column's type. */
    enum Kind {
        TEXT,
        BOOLEAN,
        INTEGER,
        DECIMAL,
        FLOAT,
        UUID,
        INSTANT,
        DATE,
        DATE_TIME,
        TIME,
        /** A list, a map or any other value, which is never sorted by. */
        DOCUMENT
    }
}
