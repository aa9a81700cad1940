package io.protean.benchmark.workload;

import java.util.Map;

/** A step of a trial. The harness names phases by their beans. */
public interface Phase {
    /** Returns its figures by name. */
    Map<String, Double> run() throws Exception;
}
