/** Which text can be stored, and how any text is shown safely. */
@NullMarked
package io.protean.internal.support.text;

import org.jspecify.annotations.NullMarked;
