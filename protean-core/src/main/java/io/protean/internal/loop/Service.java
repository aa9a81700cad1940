package io.protean.internal.loop;

/** A part of the engine that has threads. It can be started again after it has stopped. */
public interface Service {

    void start();

    /** Returns when the threads have ended, or soon after the deadline. */
    void stop(Deadline deadline);

    /** Whether one of the threads has ended for good, which only a restart of the process mends. */
    boolean hasDeadLoop();
}
