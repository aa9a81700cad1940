package io.protean.internal.model.message;

import java.util.List;

/** A log that can commit the thread's transaction itself, and so save a round trip. Nothing may be written after that. */
public interface CommittingLog extends MessageLog {

    /** As {@link #append}, followed by a commit that waits for the disk. Other transactions may share that commit. */
    List<LoggedEvent> appendAndCommit(List<Message> messages);

    /** Commits, and returns before the commit is on disk. A crash may then undo it whole, with all later commits. */
    void commitWithoutWaiting();
}
