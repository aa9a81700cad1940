/** Where the probes are, for those who decide who may reach them. */
@NullMarked
package io.protean.spring.internal.probes;

import org.jspecify.annotations.NullMarked;
