package io.protean.internal.subscription;

import io.protean.internal.message.Envelope;

/** A subscription's handler, as the engine sees it. */
public interface Receiver {

    /** Reads a message's metadata, and fails if it cannot. */
    Envelope open(byte[] body, String fallbackId);

    /** Whether messages of this type are the handler's business, even if it cannot read their version. */
    boolean takes(String type);

    /** Runs the handler in the current transaction. */
    void receive(Envelope message);
}
