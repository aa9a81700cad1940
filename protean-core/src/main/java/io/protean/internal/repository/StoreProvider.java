package io.protean.internal.repository;

import io.protean.internal.model.StoredType;
import io.protean.internal.work.Provider;

/** A provider together with its stores. */
public interface StoreProvider extends Provider {

    <T> Store<T> storeFor(StoredType<T> type);
}
