/** Turns an IR into Markdown with Mermaid diagrams. */
@NullMarked
package io.protean.internal.docs;

import org.jspecify.annotations.NullMarked;
