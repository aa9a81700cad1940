/** The Observatory: an Actuator endpoint with a page for browsers and JSON for tools. */
@NullMarked
package io.protean.spring.internal.observatory;

import org.jspecify.annotations.NullMarked;
