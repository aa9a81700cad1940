package io.protean.benchmark.axon;

import javax.sql.DataSource;
import org.axonframework.common.jdbc.ConnectionProvider;
import org.axonframework.common.jdbc.UnitOfWorkAwareConnectionProviderWrapper;
import org.axonframework.common.transaction.TransactionManager;
import org.axonframework.eventhandling.tokenstore.TokenStore;
import org.axonframework.eventhandling.tokenstore.jdbc.JdbcTokenStore;
import org.axonframework.eventhandling.tokenstore.jdbc.PostgresTokenTableFactory;
import org.axonframework.eventsourcing.eventstore.EmbeddedEventStore;
import org.axonframework.eventsourcing.eventstore.EventStorageEngine;
import org.axonframework.eventsourcing.eventstore.jdbc.JdbcEventStorageEngine;
import org.axonframework.eventsourcing.eventstore.jdbc.PostgresEventTableFactory;
import org.axonframework.eventsourcing.eventstore.jpa.SQLStateResolver;
import org.axonframework.serialization.Serializer;
import org.axonframework.spring.jdbc.SpringDataSourceConnectionProvider;
import org.axonframework.spring.messaging.unitofwork.SpringTransactionManager;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.transaction.PlatformTransactionManager;

/** The JDBC stores, in place of the JPA ones that Axon would choose beside Hibernate. */
@Configuration(proxyBeanMethods = false)
class JdbcStores {
    private static final int BATCH_SIZE = 100;

    @Bean
    TransactionManager axonTransactions(PlatformTransactionManager spring) {
        return new SpringTransactionManager(spring);
    }

    @Bean
    ConnectionProvider connectionProvider(DataSource dataSource) {
        return new UnitOfWorkAwareConnectionProviderWrapper(new SpringDataSourceConnectionProvider(dataSource));
    }

    @Bean
    EventStorageEngine eventStorageEngine(
            ConnectionProvider connections, TransactionManager transactions, Serializer serializer) {
        JdbcEventStorageEngine engine = JdbcEventStorageEngine.builder()
                .connectionProvider(connections)
                .transactionManager(transactions)
                .eventSerializer(serializer)
                .snapshotSerializer(serializer)
                // The default does not know PostgreSQL's duplicate key, so a conflict would be no ConcurrencyException.
                .persistenceExceptionResolver(new SQLStateResolver())
                .batchSize(BATCH_SIZE)
                // An aggregate's numbers have no gaps, so a load need not ask until it gets an empty batch.
                .finalAggregateBatchPredicate(batch -> batch.size() < BATCH_SIZE)
                .build();
        engine.createSchema(PostgresEventTableFactory.INSTANCE);
        return engine;
    }

    @Bean
    EmbeddedEventStore eventStore(
            EventStorageEngine engine, @Value("${axon.eventhandling.processors.balances.mode}") String mode) {
        return mode.equals("pooled")
                ? forPooledProcessor(engine)
                : EmbeddedEventStore.builder()
                        .storageEngine(engine)
                        // A processor that is started again would wait a second for the store's next poll.
                        .fetchDelay(20)
                        .build();
    }

    /** A pooled processor polls, so it gains nothing from the thread that reads ahead after every commit. */
    static EmbeddedEventStore forPooledProcessor(EventStorageEngine engine) {
        return EmbeddedEventStore.builder()
                .storageEngine(engine)
                .optimizeEventConsumption(false)
                .build();
    }

    @Bean
    TokenStore tokenStore(ConnectionProvider connections, Serializer serializer) {
        JdbcTokenStore store = JdbcTokenStore.builder()
                .connectionProvider(connections)
                .serializer(serializer)
                .build();
        store.createSchema(PostgresTokenTableFactory.INSTANCE);
        return store;
    }
}
