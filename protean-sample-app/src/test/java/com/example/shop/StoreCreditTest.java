package com.example.shop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.example.shop.ShopClient.Answer;
import io.protean.Projections;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("slow")
class StoreCreditTest extends InBothModes {
    @Test
    void depositsAndWithdrawalsMoveTheBalanceAndShowOnTheStatement() {
        String account = newAccount();

        assertThat(book(account + "/deposits", "10.50").status()).isEqualTo(200);
        assertThat(book(account + "/withdrawals", "0.25").status()).isEqualTo(200);

        assertThat(shop.get(account).body()).hasToString("{\"balance\":10.25,\"version\":2}");
        assertThat(shop.eventually(account + "/statement", "/balance", "10.25")
                        .body()
                        .get("entries"))
                .hasToString("[{\"amount\":10.50,\"balance\":10.50},{\"amount\":-0.25,\"balance\":10.25}]");
    }

    @Test
    void whatIsNotPositiveOrNotCoveredIsRefused() {
        String account = newAccount();
        book(account + "/deposits", "5");

        assertThat(List.of(
                        book(account + "/deposits", "0"),
                        book(account + "/withdrawals", "-1"),
                        book(account + "/withdrawals", "5.01"),
                        book(account + "/deposits", "null")))
                .allSatisfy(answer -> {
                    assertThat(answer.status()).isEqualTo(400);
                    assertThat(answer.body().get("error").propertyNames()).containsExactly("amount");
                });
        assertThat(shop.post(
                                "/accounts",
                                Map.of("accountId", account.substring("/accounts/".length()), "owner", "Twin"))
                        .status())
                .isEqualTo(409);
        assertThat(book("/accounts/" + UUID.randomUUID() + "/deposits", "1").status())
                .isEqualTo(404);
        assertThat(shop.get("/accounts/" + UUID.randomUUID() + "/statement").status())
                .isEqualTo(404);
        assertThat(shop.get(account).text("/version")).isEqualTo("1");
    }

    @Test
    void simultaneousWithdrawalsNeverOverdrawAndARebuiltStatementIsTheSame() {
        String account = newAccount();
        book(account + "/deposits", "3");

        List<Integer> statuses = ShopClient.atOnce(Collections.nCopies(5, () -> book(account + "/withdrawals", "2")));

        assertThat(statuses).containsExactlyInAnyOrder(200, 400, 400, 400, 400);
        Answer statement = shop.eventually(account + "/statement", "/balance", 1);
        rebuildStatements();
        assertThat(shop.get(account + "/statement")).isEqualTo(statement);
    }

    private void rebuildStatements() {
        Projections projections = application.getBean(Projections.class);
        Class<?> statements =
                application.getBean("com.example.shop.account.Statements").getClass();
        projections.rebuild(statements);
        await().until(() -> projections.progressOf(statements).orElseThrow().isDone());
    }

    private Answer book(String path, String amount) {
        return shop.post(path, "{\"amount\": " + amount + "}");
    }

    private String newAccount() {
        return "/accounts/" + shop.post("/accounts", Map.of("owner", "Zoë")).id();
    }
}
