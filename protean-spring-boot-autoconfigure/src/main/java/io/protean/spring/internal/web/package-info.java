/** Correlation ids, actors and error responses for Spring MVC. */
@NullMarked
package io.protean.spring.internal.web;

import org.jspecify.annotations.NullMarked;
