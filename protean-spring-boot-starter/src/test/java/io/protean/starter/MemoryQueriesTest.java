package io.protean.starter;

import java.util.Map;

class MemoryQueriesTest extends QueriesContract {

    @Override
    Map<String, String> servers() {
        return Map.of();
    }
}
