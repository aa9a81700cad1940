/*
 * The delivery of events from PostgreSQL through Redis to one subscription, on two replicas.
 *
 * Each d_step is one transaction, one Lua script or one local step. Anything may happen between two of them, so a
 * replica that freezes needs no step of its own. docs/guarantees.md says what the model leaves out.
 *
 * `check` sets the number of EVENTS, and chooses the faults with the switches TAKEOVERS, LATE_RELAYS, REDIS_FAULTS and
 * RESTORES. Kills and failing handlers are always on. Each NO_... switch takes one mechanism out.
 */

#define NONE 0
#define BIT(n) (1 << (n))
#define MIN(a, b) ((a) < (b) -> (a) : (b))
#define MAX(a, b) ((a) > (b) -> (a) : (b))

/* Events are numbered from 1 in the order of their commits, and no number is used again. Sets of them are bit masks. */
byte raised;
byte of_second_aggregate;
#define AGGREGATE(event) ((of_second_aggregate & BIT(event)) != 0)
#define EVENTS_OF(aggregate) ((aggregate) -> of_second_aggregate : ~of_second_aggregate)
#define EARLIER(event) (db.committed & EVENTS_OF(AGGREGATE(event)) & (BIT(event) - 1))

typedef Database {
    byte committed;
    byte outbox;            /* the events that have no position yet */
    byte entry[EVENTS + 1]; /* stream_entries: the event at each position */
    byte head;
    byte published;
    byte handled;           /* the subscription's checkpoint */
    byte inbox;             /* the positions that are marked */
    byte held;
    byte applied            /* the handler's own writes */
}
Database db;
#define SETTLED MIN(db.published, db.handled)

/* These two belong to the server's incarnation, so no restore brings them back. */
bit timeline;
byte owner; /* no epoch is given out twice, so the process that took the last one stands for it */

/* Redis: the event that is stamped with each timeline and position, and how far the script has come on each timeline. */
byte stream[2 * (EVENTS + 1)];
byte reached[2];
#define STREAM(stamp, position) stream[(stamp) * (EVENTS + 1) + (position)]

/* Faults come any number of times, until they are over. */
bool faults = true;

#ifdef NO_TIMELINE
#define STAMP 0
#else
#define STAMP timeline
#endif

/* Housekeeping removes marks and entries at the first moment that it may, which is the worst one. */
inline prune() {
    db.inbox = db.inbox & ~(BIT(db.handled + 1) - 1);
    for (n : 1 .. SETTLED) {
        db.entry[n] = NONE;
        STREAM(STAMP, n) = NONE
    }
    n = 0
}

/* The four promises. Each is false only for the step that breaks it, so that Spin's report has its name. */
bool committed = true, once = true, in_order = true, complete = true;

inline apply(event) {
    committed = (db.committed & BIT(event)) != 0;
    assert(committed);
    once = (db.applied & BIT(event)) == 0;
    assert(once);
    in_order = (EARLIER(event) & ~db.applied) == 0;
    assert(in_order);
    db.applied = db.applied | BIT(event)
}

active proctype Commands() {
end:
    do
    :: atomic {
        raised < EVENTS ->
        raised++;
        if
        :: skip
        :: raised > 1 -> of_second_aggregate = of_second_aggregate | BIT(raised)
        fi;
        db.committed = db.committed | BIT(raised);
        db.outbox = db.outbox | BIT(raised)
    }
    od
}

#define NEXT (MAX(reached[STAMP], SETTLED) + 1)

inline mark_published(stamp, position) {
    if
    :: stamp == STAMP -> db.published = MIN(db.head, MAX(db.published, position)); prune()
    :: else
    fi
}

/* Relay and Publisher. They have no leader and keep nothing between steps, so one process stands for those of both replicas. */
active proctype Relay() {
    byte n;
end:
    do
    :: d_step { /* number_events */
        db.outbox != 0 ->
        do
        :: db.outbox & BIT(n) -> break
        :: else -> n++
        od;
        db.outbox = db.outbox & ~BIT(n);
        db.head++;
        db.entry[db.head] = n;
        n = 0
    }
    :: d_step { NEXT <= db.head -> n = NEXT; STREAM(STAMP, n) = db.entry[n]; reached[STAMP] = n; n = 0 } /* read_stream and the script */
    :: d_step { db.published < MIN(db.head, reached[STAMP]) -> mark_published(STAMP, reached[STAMP]) }
    od
}

#ifdef LATE_RELAYS
/* A publisher that freezes, so that what it has read is out of date when it reaches Redis, and the answer when it is recorded. */
active proctype LateRelay() {
    bit stamp;
    byte position, event, settled, n;
end:
    do
    :: d_step {
        faults && NEXT <= db.head ->
        stamp = STAMP;
        settled = SETTLED;
        position = NEXT;
        event = db.entry[position]
    }
    d_step { /* the Lua script appends only what follows its last position, and answers with how far it is */
        if
        :: MAX(reached[stamp], settled) + 1 == position ->
            STREAM(stamp, position) = event;
            reached[stamp] = position
        :: else
        fi;
        position = MAX(reached[stamp], settled);
        event = NONE;
        settled = 0
    }
    d_step { mark_published(stamp, position); position = NONE; stamp = 0 }
    od
}
#endif

#ifdef TAKEOVERS
#define MAY_TAKE (owner == NONE || faults)
#else
#define MAY_TAKE (owner == NONE)
#endif

#ifdef NO_FENCE
#define FENCED false
#else
#define FENCED (owner != _pid)
#endif

/* Reading changes nothing that others see, so what a fenced owner might still read need not be explored. */
#define READS (running && !FENCED && last < EVENTS)
#define HAS_ROOM(event) (position[AGGREGATE(event)] == NONE)
#define PROGRESS MIN((position[0] -> position[0] - 1 : last), (position[1] -> position[1] - 1 : last))

inline forget() {
    running = false;
    stamp = 0;
    last = 0;
    position[0] = NONE;
    position[1] = NONE;
    in_hand[0] = NONE;
    in_hand[1] = NONE
}

inline take(event) {
    last++;
    position[AGGREGATE(event)] = last;
    in_hand[AGGREGATE(event)] = event
}

/* MessageProcessor: the fence, the mark and the handler's writes are one transaction. A failed event is held. */
inline handle(aggregate, fails) {
    if
#ifndef NO_INBOX
    :: db.inbox & BIT(position[aggregate])
#endif
    :: else ->
        db.inbox = db.inbox | BIT(position[aggregate]);
        if
#ifndef NO_HOLDING
        :: !fails && (db.held & EVENTS_OF(aggregate)) -> db.held = db.held | BIT(in_hand[aggregate])
#endif
        :: fails -> db.held = db.held | BIT(in_hand[aggregate])
        :: else -> apply(in_hand[aggregate])
        fi
    fi;
    position[aggregate] = NONE;
    in_hand[aggregate] = NONE
}

/* RetryScheduler: only the first of an aggregate's held events is due. Replaying a letter that holds its aggregate is the same step. */
inline retry(aggregate) {
    do
    :: db.held & EVENTS_OF(aggregate) & BIT(n) -> break
    :: else -> n++
    od;
    db.held = db.held & ~BIT(n);
    apply(n);
    n = 0
}

/* LeaseCoordinator and PartitionProcessor, with a worker for each aggregate. */
active [2] proctype Subscription() {
    bit stamp, running;
    byte last, position[2], in_hand[2], event, n;
end:
    do
    :: d_step { /* acquire_lease, which may take it from an owner that is only frozen */
        !running && MAY_TAKE ->
        running = true;
        owner = _pid;
        stamp = STAMP;
        last = db.handled
    }
    :: d_step { running && owner != _pid -> forget() } /* a heartbeat or a refused transaction tells it */
    :: d_step { /* the process is killed, and its lease expires */
        running && owner == _pid && faults ->
        owner = NONE;
        forget()
    }
    :: d_step { /* BrokerSource takes the entry with its timeline and the next position, and drops every other */
        READS && STREAM(stamp, last + 1) != NONE && HAS_ROOM(STREAM(stamp, last + 1)) ->
        event = STREAM(stamp, last + 1);
        take(event);
        event = NONE
    }
#ifndef NO_RECOVERY
    :: d_step { /* what Redis does not bring comes from the outbox */
        READS && db.entry[last + 1] != NONE && HAS_ROOM(db.entry[last + 1]) ->
        event = db.entry[last + 1];
        take(event);
        event = NONE
    }
#endif
    :: d_step { position[0] != NONE && !FENCED -> handle(0, false) }
    :: d_step { position[1] != NONE && !FENCED -> handle(1, false) }
    :: d_step { position[0] != NONE && !FENCED && faults -> handle(0, true) }
    :: d_step { position[1] != NONE && !FENCED && faults -> handle(1, true) }
    :: d_step { running && !FENCED && (db.held & EVENTS_OF(0)) -> retry(0) }
    :: d_step { running && !FENCED && (db.held & EVENTS_OF(1)) -> retry(1) }
    :: d_step { /* advance_feed */
        running && !FENCED && PROGRESS > db.handled ->
        db.handled = PROGRESS;
        prune()
    }
    od
}

#ifdef REDIS_FAULTS
active proctype Redis() {
    byte n;
end:
    do
    :: atomic {
        faults && reached[STAMP] > 0 ->
        n = 1;
        do
        :: n < reached[STAMP] -> n++
        :: break
        od;
        if
        :: STREAM(STAMP, n) = NONE /* the entry never comes, as when a former owner has acknowledged it */
        :: do /* it restarts empty, or without its last writes */
           :: reached[STAMP] >= n -> STREAM(STAMP, reached[STAMP]) = NONE; reached[STAMP]--
           :: else -> break
           od
        fi;
        n = 0
    }
    od
}
#endif

#ifdef RESTORES
inline copy(from, to) {
    to.committed = from.committed;
    to.outbox = from.outbox;
    for (n : 1 .. EVENTS) {
        to.entry[n] = from.entry[n]
    }
    n = 0;
    to.head = from.head;
    to.published = from.published;
    to.handled = from.handled;
    to.inbox = from.inbox;
    to.held = from.held;
    to.applied = from.applied
}

/* A restore, a failover, or a crash that undoes the commits that did not wait for the disk: each goes back to an earlier state. */
active proctype PostgreSQL() {
    Database backup, nothing;
    byte n;
    d_step { copy(db, backup) }
    d_step {
        copy(backup, db);
        copy(nothing, backup);
        timeline = 1;
        owner = NONE
    }
}
#endif

/* Once the faults are over, every step uses something up, so each run ends. By then no committed event may be missing. */
active proctype Outcome() {
    faults = false;
    timeout ->
    complete = db.applied == db.committed;
    assert(complete)
}
