package io.protean.starter;

import java.util.Map;

class MemoryRetriesTest extends RetriesContract {

    @Override
    Map<String, String> servers() {
        return Map.of();
    }
}
