/** The {@code protean} command. */
@NullMarked
package io.protean.spring.internal.cli;

import org.jspecify.annotations.NullMarked;
