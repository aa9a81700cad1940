package com.example.operating;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.example.operating.Invoice.ArchiveInvoice;
import com.example.operating.Invoice.IssueInvoice;
import io.protean.Subscriptions;
import io.protean.memory.MemoryDomain;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** Runs the example of the manual's page on outages. */
class OutageExampleTest {

    private final Map<String, String> index = new ConcurrentHashMap<>();
    private volatile boolean down = true;

    @AutoClose
    private final MemoryDomain domain = MemoryDomain.named("billing")
            .handler(InvoiceCommands.class, d -> new InvoiceCommands(d.repositoryFor(Invoice.class)))
            .handler(InvoiceSearch.class, d -> new InvoiceSearch(this::put))
            .build();

    @Test
    void anInvoiceEndsUpArchivedThoughItsFirstEventWasADeadLetter() {
        domain.process(new IssueInvoice("7", "zoe@example.com"));
        domain.process(new ArchiveInvoice("7"));
        Subscriptions subscriptions = domain.subscriptions();
        await().until(() -> subscriptions.held(0, 10).total() == 2);
        subscriptions.giveUp(subscriptions.held(0, 1).items().get(0).id());
        down = false;
        assertThat(domain.awaitIdle(Duration.ofSeconds(30))).isTrue();
        assertThat(index).isEmpty();

        domain.deadLetters().replayByCause("Connection refused");

        assertThat(domain.awaitIdle(Duration.ofSeconds(30))).isTrue();
        assertThat(index).containsEntry("7", "archived");
    }

    private void put(String invoiceId, String status) {
        if (down) {
            throw new IllegalStateException("Connection refused");
        }
        index.put(invoiceId, status);
    }
}
