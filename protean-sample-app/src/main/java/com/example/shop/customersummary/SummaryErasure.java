package com.example.shop.customersummary;

import com.example.shop.Subjects;
import io.protean.DomainRepository;
import io.protean.Erasure;
import io.protean.ErasureHook;
import org.springframework.stereotype.Component;

/** A projector does not see an event again when that is erased, so its rows need a hook too. */
@Component
class SummaryErasure implements ErasureHook {

    private final DomainRepository<CustomerSummary> summaries;

    SummaryErasure(DomainRepository<CustomerSummary> summaries) {
        this.summaries = summaries;
    }

    @Override
    public void forget(String subjectId) {
        Subjects.uuidOf(subjectId)
                .flatMap(summaries::findById)
                .ifPresent(summary -> summary.identify(Erasure.ERASED, Erasure.ERASED));
    }
}
