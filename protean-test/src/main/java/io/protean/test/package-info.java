/** Real PostgreSQL and Redis servers for tests and demos. */
@NullMarked
package io.protean.test;

import org.jspecify.annotations.NullMarked;
