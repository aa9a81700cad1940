package com.example.shop.account;

import io.protean.annotation.Event;
import java.util.UUID;

@Event(partOf = Account.class)
record AccountOpened(UUID accountId, String owner) {}
