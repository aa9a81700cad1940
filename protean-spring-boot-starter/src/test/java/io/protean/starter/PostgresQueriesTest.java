package io.protean.starter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.example.ledger.Visitor;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.springframework.orm.jpa.SharedEntityManagerCreator;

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
    void aChangeToNothingButAnEntitysCollectionFailsAUnitOfWork() {
        EntityManager entities =
                SharedEntityManagerCreator.createSharedEntityManager(app.bean(EntityManagerFactory.class));
        Visitor visitor = new Visitor();
        visitor.name = id;
        app.transactional(() -> entities.persist(visitor));
        app.script().inQuery = () -> entities.find(Visitor.class, id).nicknames.add("guest");

        assertThatThrownBy(() -> app.transactional(() -> balance(id))).hasMessageContaining("A query is read-only");
        assertThat(app.count("visitor_nicknames")).isZero();
    }

    @Test
    void theDatabaseRefusesAWriteInPlainSql() {
        app.script().inQuery = () -> app.sql().sql("update tally set total = 1").update();

        assertThatThrownBy(() -> balance(id)).rootCause().hasMessageContaining("read-only transaction");
        assertNothingChanged();
    }
}
