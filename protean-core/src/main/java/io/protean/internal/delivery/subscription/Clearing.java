package io.protean.internal.delivery.subscription;

import java.util.Optional;

/** Empties what a projector maintains. Each call runs in a transaction of its own. */
public interface Clearing {
    /** For a subscription that is never rebuilt. */
    Clearing NOTHING = new Clearing() {
        @Override
        public void begin() {}

        @Override
        public boolean removeSome() {
            return false;
        }
    };

    /** Fails before anything has been touched, and outside any transaction, if the rest could never work. */
    default void checkPossible() {}

    void begin();

    /** Returns a tenant that still has rows. Those are removed in transactions of that tenant's, since ids may repeat among tenants. */
    default Optional<String> nextTenant() {
        return Optional.empty();
    }

    /** Returns whether there may be more. */
    boolean removeSome();
}
