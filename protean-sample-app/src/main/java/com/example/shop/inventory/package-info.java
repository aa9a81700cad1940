/** How much of each product there is. */
@NullMarked
package com.example.shop.inventory;

import org.jspecify.annotations.NullMarked;
