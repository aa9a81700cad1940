/** A project's contract files: the stored IR, its settings, and their versions in git. */
@NullMarked
package io.protean.internal.workspace;

import org.jspecify.annotations.NullMarked;
