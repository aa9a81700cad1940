package com.example.bank;

import io.protean.AggregateRoot;
import io.protean.annotation.Aggregate;
import io.protean.annotation.Command;
import io.protean.annotation.Event;
import io.protean.annotation.Sensitive;
import jakarta.persistence.CascadeType;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.OneToMany;
import jakarta.persistence.OrderBy;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;

/** A state-stored aggregate with facts. */
@Entity
@Aggregate(factEvents = true)
public class Loan extends AggregateRoot {
    @Command(partOf = Loan.class)
    public record Relabel(String id, String label) {}

    @Event(partOf = Loan.class)
    public record Requested(String loanId) {}

    @Event(partOf = Loan.class)
    public record Granted(String loanId, String wallet) {}

    @Event(partOf = Loan.class)
    public record Extended(String loanId) {}

    @Event(partOf = Loan.class)
    public record LoanFactEvent(String id, String label, List<Due> instalments) {}

    public record Due(BigDecimal amount) {}

    @Id
    public String id;

    public String label;

    @Sensitive
    public String secret = "hidden";

    @OneToMany(cascade = CascadeType.ALL, orphanRemoval = true, mappedBy = "loan")
    @OrderBy("amount")
    public List<Instalment> instalments = new ArrayList<>();

    public static Loan of(String id, Object... events) {
        Loan loan = new Loan();
        loan.id = id;
        List.of(events).forEach(loan::raise);
        return loan;
    }

    public void note(Object event) {
        raise(event);
    }

    public void addInstalment(String amount) {
        Instalment instalment = new Instalment();
        instalment.loan = this;
        instalment.amount = new BigDecimal(amount);
        instalments.add(instalment);
    }
}
