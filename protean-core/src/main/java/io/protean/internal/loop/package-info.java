/** Background threads, each of which repeats one step. */
@NullMarked
package io.protean.internal.loop;

import org.jspecify.annotations.NullMarked;
