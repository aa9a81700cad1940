package io.protean.internal.erasure;

import io.protean.ErasureHook;
import io.protean.internal.erasure.marks.Marks;
import io.protean.internal.persistence.unitofwork.TransactionRunner;
import io.protean.internal.support.context.Tenancy;
import java.util.List;
import java.util.function.Supplier;

/**
 * What every pass relies on.
 *
 * @param hooks is asked on first use, since a hook may depend on the domain
 * @param limit in bytes: no longer copy is read whole
 */
record ErasureServices(
        String replica,
        Marks marks,
        ErasureRequests requests,
        StoredCopies copies,
        BrokerCopies brokers,
        MessageEraser messages,
        ValueEraser values,
        TransactionRunner transactions,
        Supplier<List<ErasureHook>> hooks,
        Tenancy tenancy,
        long limit) {}
