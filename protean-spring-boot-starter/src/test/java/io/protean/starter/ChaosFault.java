package io.protean.starter;

import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Random;
import java.util.Set;

/** What can happen during the chaos run. A replica that starts also changes the number of partitions, under the others. */
enum ChaosFault {
    KILL_NODE,
    FREEZE_NODE,
    FLUSH_REDIS,
    RESTART_REDIS_EMPTY,
    RESTART_REDIS_WITHOUT_LAST_WRITES,
    CRASH_POSTGRES,
    RESTORE_POSTGRES,
    PARTNER_OUTAGE,
    PAUSE,
    REBUILD,
    ERASE,
    /** Shuts a replica of the first release down, and starts today's in its place. */
    UPGRADE_NODE,
    /** Restarts a replica with a retention for events. Commands have one on each of today's replicas. */
    START_EVENT_RETENTION;

    /** The faults that can happen again and again. */
    static final Set<ChaosFault> REPEATABLE = EnumSet.range(KILL_NODE, ERASE);

    /** A rolling upgrade, with faults while both releases are running. */
    static final List<ChaosFault> ROLLING_UPGRADE = List.of(
            UPGRADE_NODE, FLUSH_REDIS, FREEZE_NODE, UPGRADE_NODE, CRASH_POSTGRES, RESTORE_POSTGRES, UPGRADE_NODE);

    /** Each fault once in each round. Events are removed only after the first round, whose rebuild needs them all. */
    static List<ChaosFault> inRounds(Set<ChaosFault> faults, int rounds, Random random) {
        List<ChaosFault> all = new ArrayList<>();
        for (int round = 0; round < rounds; round++) {
            List<ChaosFault> shuffled = new ArrayList<>(faults);
            Collections.shuffle(shuffled, random);
            all.addAll(shuffled);
        }
        all.add(faults.size(), START_EVENT_RETENTION);
        return all;
    }
}
