package com.example.bank;

import io.protean.Metadata;
import io.protean.ProcessInstance;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/** Lets a test decide what the handlers do besides their work. */
public final class Hooks {
    public volatile BiConsumer<Object, Metadata> inCommand;
    public volatile Consumer<Wallet.Credited> inProjector;
    public volatile BiConsumer<String, ProcessInstance<Collecting.Debt>> inProcess;

    Hooks() {
        reset();
    }

    public void reset() {
        inCommand = (command, metadata) -> {};
        inProjector = event -> {};
        inProcess = (step, process) -> {};
    }
}
