/** Starts the servers, and lets Protean's own tests break them. */
@NullMarked
package io.protean.test.internal;

import org.jspecify.annotations.NullMarked;
