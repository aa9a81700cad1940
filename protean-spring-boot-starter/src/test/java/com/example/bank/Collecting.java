package com.example.bank;

import io.protean.Metadata;
import io.protean.ProcessInstance;
import io.protean.annotation.Handle;
import io.protean.annotation.OnTimeout;
import io.protean.annotation.ProcessManager;
import io.protean.annotation.Step;

/** Every step credits the loan's wallet with a note, which is how tests see the steps that committed. */
@ProcessManager(correlate = "loanId")
public record Collecting(Bank bank, Hooks hooks) {
    public record Debt(String wallet, int extensions) {}

    @Handle
    @Step(start = true)
    void on(Loan.Granted event, ProcessInstance<Debt> process) {
        if (process.isNew()) {
            process.setState(new Debt(event.wallet(), 0));
        }
        done(process.isNew() ? "granted" : "granted again", process);
    }

    @Handle
    void on(Loan.Requested event, ProcessInstance<Debt> process) {
        done("requested", process);
    }

    @Handle
    void on(Loan.Extended event, ProcessInstance<Debt> process) {
        Debt debt = process.state();
        process.setState(new Debt(debt.wallet(), debt.extensions() + 1));
        done("extension " + process.state().extensions(), process);
    }

    @Handle
    @Step(end = true)
    void on(Wallet.Repaid event, Metadata metadata, ProcessInstance<Debt> process) {
        done("repaid", process);
    }

    @OnTimeout("reminder")
    void remind(ProcessInstance<Debt> process) {
        done("reminder", process);
    }

    @OnTimeout("last-call")
    void callLast(ProcessInstance<Debt> process) {
        done("last call", process);
    }

    private void done(String step, ProcessInstance<Debt> process) {
        bank.credit(process.state().wallet(), 1, step);
        hooks.inProcess.accept(step, process);
    }
}
