/** The packing board: commands instead of CRUD, with undo and history. */
@NullMarked
package com.example.shop.card;

import org.jspecify.annotations.NullMarked;
