package io.protean;

/** Where a subscription starts. It counts only once, when the first replica that has the handler starts. */
public enum StartFrom {
    /** With every event of its types that the message log has. It reads the whole log once, and new events wait meanwhile. */
    BEGINNING,

    /** With the events that commit from then on, and none that another subscription has yet to handle. */
    NOW
}
