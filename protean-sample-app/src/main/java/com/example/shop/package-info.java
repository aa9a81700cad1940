/** A small shop, with one package for each aggregate. */
@NullMarked
package com.example.shop;

import org.jspecify.annotations.NullMarked;
