package io.protean.internal.delivery.subscription;

import io.protean.internal.model.MessageType;
import io.protean.internal.model.message.Envelope;
import io.protean.internal.model.message.MessageMetadata;
import java.util.Set;

/** A subscription's handler, as the engine sees it. */
public interface Receiver {

    /** The type strings that it names. */
    Set<String> types();

    /** Reads a message's metadata, and fails if it cannot. */
    Envelope open(byte[] body, String fallbackId);

    /** Takes from a message that another service has sent what this handler is not to believe. */
    default Envelope asFromOtherService(Envelope message) {
        return message;
    }

    /** Whether all tenants have this stream's aggregate in common, so that its events keep one order among them. */
    default boolean isShared(String stream) {
        return false;
    }

    Interest interestIn(MessageMetadata message);

    /** Runs the handler in the current transaction. */
    void receive(Envelope message);

    /** Runs the handler's error hook, if it has one. */
    void failed(Envelope message, Throwable failure);

    enum Interest {
        HANDLES,
        /** It handles another version of the type, so this one must not be skipped in silence. */
        OTHER_VERSION,
        /** It was sent to this subscription alone, which cannot handle it, so it must not be skipped either. */
        ADDRESSED,

        /** The handler's options rule the message out. */
        FILTERED,
        /** This deployment knows the type, and has no method for it. */
        NOT_HANDLED,
        /** This deployment has never heard of the type. */
        UNKNOWN;

        /** Whether a type is one of the handled ones in all but its version. */
        static boolean isOtherVersion(String type, Set<String> handled) {
            return handled.stream().map(MessageType::withoutVersion).anyMatch(MessageType.withoutVersion(type)::equals);
        }
    }
}
