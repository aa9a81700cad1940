/** Store credit, as an event-sourced aggregate. */
@NullMarked
package com.example.shop.account;

import org.jspecify.annotations.NullMarked;
