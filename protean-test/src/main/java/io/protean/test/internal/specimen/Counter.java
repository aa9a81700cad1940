package io.protean.test.internal.specimen;

import io.protean.EventSourcedAggregate;
import io.protean.annotation.Apply;
import io.protean.annotation.Event;

/** An event-sourced aggregate that notices any event that is missing, repeated or out of order. */
public class Counter extends EventSourcedAggregate {
    /** How many events this thread has applied, which shows what a load has replayed. */
    public static final ThreadLocal<Integer> APPLIED = ThreadLocal.withInitial(() -> 0);

    @Event(partOf = Counter.class)
    public record Counted(String id, long number, String note) {}

    private String id = "";
    private long count;
    private String lastNote = "";

    private Counter() {}

    public static Counter named(String id) {
        Counter counter = new Counter();
        counter.id = id;
        return counter;
    }

    public Counter countUp(int times, String note) {
        for (int i = 0; i < times; i++) {
            raise(new Counted(id, count + 1, note));
        }
        return this;
    }

    @Apply
    void on(Counted event) {
        if (!event.id().equals(id) || event.number() != ++count) {
            throw new AssertionError(
                    "Expected number " + count + " of " + id + ", but got " + event.number() + " of " + event.id());
        }
        lastNote = event.note();
        APPLIED.set(APPLIED.get() + 1);
    }

    public long count() {
        return count;
    }

    public String lastNote() {
        return lastNote;
    }
}
