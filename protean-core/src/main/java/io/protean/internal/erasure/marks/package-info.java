/** Finds the {@code @PersonalData} of a domain, and replaces it in JSON. It knows no storage. */
@NullMarked
package io.protean.internal.erasure.marks;

import org.jspecify.annotations.NullMarked;
