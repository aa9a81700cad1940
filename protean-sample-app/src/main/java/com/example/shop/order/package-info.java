/** What was bought, from placing an order to its refund. */
@NullMarked
package com.example.shop.order;

import org.jspecify.annotations.NullMarked;
