package io.protean;

import java.util.function.Supplier;

/**
 * The entry to a domain: sends commands and queries, and hands out repositories. It is safe to share between threads.
 *
 * <p>The starter provides one as a bean; {@code MemoryDomain} builds one without Spring. Applications use this
 * interface and do not implement it, so it can gain methods.
 */
public interface Domain extends AutoCloseable {

    /**
     * Validates a command, runs its handler in a unit of work and returns the handler's result.
     *
     * <p>With no transaction in progress, the command has committed when this returns, and a version conflict runs the
     * handler again on fresh state. Otherwise the command joins that transaction and is never retried.
     *
     * @return what the handler returned, or null if it is {@code void}
     */
    @SuppressWarnings("TypeParameterUnusedInFormals")
    default <R> R process(Object command) {
        return process(command, CommandOptions.defaults());
    }

    /** As {@link #process(Object)}, with explicit options. An asynchronous command has no result, and gives null. */
    @SuppressWarnings("TypeParameterUnusedInFormals")
    <R> R process(Object command, CommandOptions options);

    /**
     * Validates a {@code @DomainQuery}, runs its handler and returns the answer. Nothing is stored.
     *
     * <p>With no transaction in progress, the handler gets a read-only one in which all its reads see one snapshot of the
     * database. Otherwise it joins that transaction and sees its changes. Joining one that writes costs two flushes, and
     * fails it if the handler changes an entity.
     */
    @SuppressWarnings("TypeParameterUnusedInFormals")
    <R> R dispatch(Object query);

    /** Returns the repository of an aggregate or a projection. */
    <T> DomainRepository<T> repositoryFor(Class<T> type);

    /** Implements an interface that extends {@link DomainRepository} with default methods. */
    <R extends DomainRepository<?>> R repository(Class<R> ownInterface);

    /** Runs code as a {@code @UseCase} method runs: in one transaction, and again after a version conflict. */
    <R> R inUnitOfWork(Supplier<R> work);

    /**
     * Describes the domain as a JSON document in Protean's intermediate representation, version 0.1.0. Apart from
     * {@code generated_at}, the same domain gives the same text everywhere. It is built anew on each call, and asks no server.
     */
    String toIr();

    /** Stops delivering events, after the handlers that are running have finished. Spring calls this by itself. */
    @Override
    void close();
}
