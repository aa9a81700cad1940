/** The Kubernetes probes, as Actuator health groups. */
@NullMarked
package io.protean.spring.internal.health;

import org.jspecify.annotations.NullMarked;
