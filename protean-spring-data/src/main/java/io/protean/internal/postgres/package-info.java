/** The message log, the outbox, the inbox and the leases in PostgreSQL, over plain JDBC. */
@NullMarked
package io.protean.internal.postgres;

import org.jspecify.annotations.NullMarked;
