/** Queries in SQL and in HQL, which differ only in how they name things. */
@NullMarked
package io.protean.internal.sql;

import org.jspecify.annotations.NullMarked;
