package io.protean;

/** Removes a person from the application's own tables, such as aggregates and projections. Register any number as beans. */
@FunctionalInterface
public interface ErasureHook {

    /**
     * Is called once for each subject of each request, after Protean's own copies have been erased, so no handler brings the data
     * back. All hooks of one subject share a transaction, for the request's tenant. If one throws, that is rolled back and tried
     * again later, and the request is not done until then.
     *
     * @param subjectId the id that was given to {@link Erasure#forget}, as text
     */
    void forget(String subjectId);
}
