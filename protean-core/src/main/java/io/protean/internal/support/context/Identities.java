package io.protean.internal.support.context;

import org.jspecify.annotations.Nullable;

/** The application's security framework, as far as messages touch it. Only a name is ever stored. */
public interface Identities {

    Identities NONE = new Identities() {};

    /** The name of whoever the thread is signed in as. */
    default @Nullable String signedIn() {
        return null;
    }

    /** Whether handlers run as their message's actor, so that an actor's name is worth forging. */
    default boolean impersonates() {
        return false;
    }

    /** Signs the thread in as the actor, or as nobody, until the scope is closed. It does nothing unless {@link #impersonates}. */
    default MessageContext.Scope runAs(@Nullable String actor) {
        return MessageContext.Scope.NONE;
    }

    /** As {@link #runAs}, unless the thread has an identity already, be it an anonymous one. */
    default MessageContext.Scope runAsIfNobody(@Nullable String actor) {
        return MessageContext.Scope.NONE;
    }

    /** Adds the remedy to a handler's failure if that came of running as nobody. */
    default Throwable explain(Throwable failure, @Nullable String actor) {
        return failure;
    }
}
