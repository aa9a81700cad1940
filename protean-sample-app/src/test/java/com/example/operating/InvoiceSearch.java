package com.example.operating;

import com.example.operating.Invoice.InvoiceArchived;
import com.example.operating.Invoice.InvoiceIssued;
import io.protean.annotation.Handle;
import io.protean.annotation.Projector;
import io.protean.annotation.Subscription;

@Projector
@Subscription(holdAggregate = true, retryMultiplier = 2, circuitBreakerThreshold = 3, handlerTimeout = "10s")
record InvoiceSearch(SearchIndex index) {
    @Handle
    void on(InvoiceIssued event) {
        index.put(event.invoiceId(), "open");
    }

    @Handle
    void on(InvoiceArchived event) {
        index.put(event.invoiceId(), "archived");
    }
}
