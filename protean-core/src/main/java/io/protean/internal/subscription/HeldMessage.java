package io.protean.internal.subscription;

/** A message that was moved out of its stream's way, to wait for another attempt or behind one that does. */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record HeldMessage(long id, int feedId, long key, String messageId, byte[] body, Attempts attempts) {}
