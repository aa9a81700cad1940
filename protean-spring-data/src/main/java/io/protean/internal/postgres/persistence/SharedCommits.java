package io.protean.internal.postgres.persistence;

import io.protean.internal.postgres.connection.Sql;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/**
 * Lets transactions that do nothing but append share one statement and one commit. One that comes alone does not wait: those that
 * arrive while a commit is under way go together in the next, on the connection of one of them.
 *
 * <p>If the server refuses a shared statement, each transaction is sent again by itself, and so has its own outcome.
 */
final class SharedCommits {

    /** A commit that takes longer is not waited for. */
    private static final long PATIENCE_NANOS = TimeUnit.MILLISECONDS.toNanos(10);

    /** So many go without waiting for the commit ahead. A larger group saves little more, and leaves the server idle meanwhile. */
    private static final int FULL_GROUP = 4;

    private final Sql sql;
    private List<Member> waiting = new ArrayList<>();
    private @Nullable Group underWay;

    private static final class Member {
        final List<LogEntry> entries;
        final CompletableFuture<Turn> turn = new CompletableFuture<>();
        boolean interrupted;

        Member(List<LogEntry> entries) {
            this.entries = entries;
        }
    }

    /** What a member is told to do. */
    private sealed interface Turn {}

    /** Send the statement for all of these. */
    private record Group(List<Member> members, long began) implements Turn {}

    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Committed(long[] positions) implements Turn {}

    /** The connection was lost, so the commit may or may not have happened. */
    private record InDoubt(Throwable failure) implements Turn {}

    private record Alone() implements Turn {}

    SharedCommits(Sql transactional) {
        this.sql = transactional;
    }

    /** Appends and commits, for a transaction that has sent nothing so far. Returns the position of each entry. */
    long[] commit(List<LogEntry> entries) {
        Member self = new Member(entries);
        // On a virtual thread the flag would close the connection, with the others' entries on it.
        self.interrupted = Thread.interrupted();
        try {
            return commit(self);
        } finally {
            if (self.interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    private long[] commit(Member self) {
        List<LogEntry> entries = self.entries;
        Turn turn = arrive(self);
        if (turn == null) {
            turn = await(self);
        }
        if (turn instanceof Group group) {
            try {
                turn = group.members().size() == 1 ? alone(entries) : sendForAll(group, self);
            } finally {
                handOver(group);
            }
        }
        if (turn instanceof InDoubt doubt) {
            throw new IllegalStateException("A commit that several commands shared has failed", doubt.failure());
        }
        return (turn instanceof Committed committed ? committed : alone(entries)).positions();
    }

    private Committed alone(List<LogEntry> entries) {
        return new Committed(Append.WITH_COMMIT.run(sql, entries));
    }

    private synchronized @Nullable Group arrive(Member self) {
        waiting.add(self);
        boolean waits = underWay != null
                && System.nanoTime() - underWay.began() < PATIENCE_NANOS
                && waiting.size() < FULL_GROUP;
        return waits ? null : startGroup();
    }

    private Turn await(Member self) {
        try {
            return self.turn.get(PATIENCE_NANOS, TimeUnit.NANOSECONDS);
        } catch (InterruptedException | ExecutionException | TimeoutException impatient) {
            self.interrupted |= impatient instanceof InterruptedException;
            Group own = startGroupIfWaiting(self);
            // Once its entries may be on their way, only the answer tells what has become of them.
            return own == null ? self.turn.join() : own;
        }
    }

    private synchronized @Nullable Group startGroupIfWaiting(Member self) {
        return waiting.contains(self) ? startGroup() : null;
    }

    private Group startGroup() {
        Group group = new Group(waiting, System.nanoTime());
        waiting = new ArrayList<>();
        underWay = group;
        return group;
    }

    @SuppressWarnings("ReferenceEquality")
    private synchronized void handOver(Group ended) {
        if (underWay == ended) {
            underWay = null;
            if (!waiting.isEmpty()) {
                Group next = startGroup();
                next.members().get(0).turn.complete(next);
            }
        }
    }

    /** Tells the others their outcome whatever happens, and returns its own. */
    @SuppressWarnings("ReferenceEquality")
    private Turn sendForAll(Group group, Member self) {
        long[] positions;
        try {
            List<LogEntry> all = new ArrayList<>();
            group.members().forEach(member -> all.addAll(member.entries));
            positions = Append.WITH_SHARED_COMMIT.run(sql, all);
        } catch (Throwable failure) {
            boolean refused = failure instanceof RuntimeException unchecked && Append.wasRefused(unchecked);
            Turn outcome = refused ? new Alone() : new InDoubt(failure);
            group.members().forEach(member -> member.turn.complete(outcome));
            if (!refused) {
                throw failure;
            }
            sql.startOver();
            return outcome;
        }
        Turn own = new Alone();
        int from = 0;
        for (Member member : group.members()) {
            Turn outcome = new Committed(Arrays.copyOfRange(positions, from, from + member.entries.size()));
            from += member.entries.size();
            member.turn.complete(outcome);
            own = member == self ? outcome : own;
        }
        return own;
    }
}
