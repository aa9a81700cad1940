package io.protean.internal.message;

import io.protean.internal.model.MessageType;
import java.util.List;

/** Decides where an event goes once it has committed. */
public interface Routes {

    List<Destination> of(MessageType event, int priority);
}
