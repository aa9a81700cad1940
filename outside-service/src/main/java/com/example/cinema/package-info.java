/** Seats at a cinema: one aggregate, one read model, and the routes to them. */
@NullMarked
package com.example.cinema;

import org.jspecify.annotations.NullMarked;
