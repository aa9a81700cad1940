/** What Protean does when Spring Security is on the class path. Nothing here is loaded otherwise. */
@NullMarked
package io.protean.spring.internal.security;

import org.jspecify.annotations.NullMarked;
