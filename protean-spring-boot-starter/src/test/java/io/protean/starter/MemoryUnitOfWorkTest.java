package io.protean.starter;

import java.util.Map;

class MemoryUnitOfWorkTest extends UnitOfWorkContract {

    @Override
    App start(String... settings) {
        return App.start(Map.of(), settings);
    }
}
