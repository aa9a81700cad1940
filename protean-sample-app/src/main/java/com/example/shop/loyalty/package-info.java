/** A data migration that runs beside production traffic without slowing it down. */
@NullMarked
package com.example.shop.loyalty;

import org.jspecify.annotations.NullMarked;
