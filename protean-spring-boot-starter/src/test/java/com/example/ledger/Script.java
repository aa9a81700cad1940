package com.example.ledger;

import io.protean.Metadata;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/** Lets a test decide what the handlers do besides their work. */
public final class Script {

    public volatile Consumer<Account.Deposit> inCommand = command -> {};
    public volatile Runnable inQuery = () -> {};
    public volatile BiConsumer<Account.Deposited, Metadata> inEventHandler = (event, metadata) -> {};
    public volatile BiConsumer<Account.Deposited, Metadata> inProjector = (event, metadata) -> {};

    public void reset() {
        inQuery = () -> {};
        inCommand = command -> {};
        inEventHandler = (event, metadata) -> {};
        inProjector = (event, metadata) -> {};
    }
}
