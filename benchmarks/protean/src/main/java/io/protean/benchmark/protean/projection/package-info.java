/** The read model as a projection with a repository, as the manual teaches it. */
@NullMarked
package io.protean.benchmark.protean.projection;

import org.jspecify.annotations.NullMarked;
