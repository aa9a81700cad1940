/** Turns an IR into JSON Schema and AsyncAPI. */
@NullMarked
package io.protean.internal.schema;

import org.jspecify.annotations.NullMarked;
