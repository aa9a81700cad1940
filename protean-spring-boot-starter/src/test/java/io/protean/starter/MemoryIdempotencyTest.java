package io.protean.starter;

import java.util.Map;
import org.junit.jupiter.api.Test;

class MemoryIdempotencyTest extends IdempotencyContract {

    @Override
    App start(String... settings) {
        return App.start(Map.of(), settings);
    }

    @Test
    void aSimultaneousRepeatWaitsForTheFirst() throws Exception {
        simultaneousRepeatsRunOnce(app, repeater -> repeater.getState() == Thread.State.TIMED_WAITING);
    }
}
