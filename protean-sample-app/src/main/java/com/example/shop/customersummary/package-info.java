/** A read model that adds up customers and their orders. */
@NullMarked
package com.example.shop.customersummary;

import org.jspecify.annotations.NullMarked;
