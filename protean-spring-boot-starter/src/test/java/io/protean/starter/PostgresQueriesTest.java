package io.protean.starter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.example.ledger.Basket;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

@Servers.Needed
class PostgresQueriesTest extends QueriesContract {

    @Override
    Map<String, String> servers() {
        return Servers.fresh();
    }

    @Test
    void allReadsOfAQuerySeeOneSnapshot() {
        app.script().inQuery = () -> {
            tallies.get(tally);
            CompletableFuture.runAsync(() -> app.deposit(id, 1)).join();
        };

        assertThat(balance(id)).isEqualTo(2);
        assertThat(accounts.get(id).balance()).isEqualTo(3);
    }

    @Test
    void aChangedCollectionFailsAUnitOfWork() {
        Basket basket = Basket.of("tea");
        app.repository(Basket.class).add(basket);
        app.script().inQuery =
                () -> app.repository(Basket.class).get(basket.id).tags.add("gift");

        assertThatThrownBy(() -> app.transactional(() -> balance(id))).hasMessageContaining("A query is read-only");
        assertThat(app.repository(Basket.class).get(basket.id).tags).isEmpty();
    }

    @Test
    void theDatabaseRefusesAWriteInPlainSql() {
        app.script().inQuery = () -> app.sql().sql("update tally set total = 1").update();

        assertThatThrownBy(() -> balance(id)).rootCause().hasMessageContaining("read-only transaction");
        assertNothingChanged();
    }
}
