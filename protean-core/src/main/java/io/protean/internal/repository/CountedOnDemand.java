package io.protean.internal.repository;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.protean.ResultPage;
import java.util.List;
import java.util.function.LongSupplier;

/** A page whose total is counted only if somebody asks, so that walking a large table page by page counts nothing. */
public final class CountedOnDemand<T> implements ResultPage<T> {

    private final List<T> items;
    private final LongSupplier count;
    private long total = -1;

    public CountedOnDemand(List<T> items, LongSupplier count) {
        this.items = items;
        this.count = count;
    }

    @Override
    @JsonProperty
    public List<T> items() {
        return items;
    }

    @Override
    @JsonProperty
    public synchronized long total() {
        if (total < 0) {
            total = count.getAsLong();
        }
        return total;
    }
}
