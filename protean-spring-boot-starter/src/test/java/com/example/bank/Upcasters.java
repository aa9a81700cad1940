package com.example.bank;

import io.protean.annotation.Upcaster;
import java.util.Map;
import java.util.function.UnaryOperator;

final class Upcasters {
    private Upcasters() {}

    @Upcaster(type = Wallet.Credited.class, fromVersion = 1, toVersion = 2)
    static class RenameSum implements UnaryOperator<Map<String, Object>> {
        @Override
        public Map<String, Object> apply(Map<String, Object> data) {
            data.put("amount", data.remove("sum"));
            return data;
        }
    }

    @Upcaster(type = Wallet.Credited.class, fromVersion = 2, toVersion = 3)
    static class AddNote implements UnaryOperator<Map<String, Object>> {
        @Override
        public Map<String, Object> apply(Map<String, Object> data) {
            data.put("note", "an old " + data.get("amount"));
            return data;
        }
    }

    @Upcaster(type = Wallet.Credit.class, fromVersion = 1, toVersion = 2)
    static class RenameSumInCommand extends RenameSum {}
}
