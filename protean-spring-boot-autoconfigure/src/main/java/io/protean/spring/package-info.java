/** Beans through which an application adjusts Protean. */
@NullMarked
package io.protean.spring;

import org.jspecify.annotations.NullMarked;
