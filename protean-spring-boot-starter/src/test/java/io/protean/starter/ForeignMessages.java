package io.protean.starter;

/** Messages as a service that is not ours would write them. */
final class ForeignMessages {

    private ForeignMessages() {}

    static String deposited(String account, int version) {
        return ofType("Ledger.Deposited.v1", account, version);
    }

    static String ofType(String type, String account, int version) {
        return """
                {"metadata": {"domain": {"kind": "EVENT", "sequence_id": "%3$d.1", "fqn": "ledger.Deposited"},
                              "headers": {"id": "%2$s-%3$d.1", "type": "%1$s", "stream": "ledger::account-%2$s"}},
                 "data": {"id": "%2$s", "amount": 1, "unknown": true}}
                """.formatted(type, account, version);
    }
}
