/** What an application programs against: the domain, its repositories and the base class of aggregates. */
@NullMarked
package io.protean;

import org.jspecify.annotations.NullMarked;
