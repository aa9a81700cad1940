package com.example.ledger;

import io.protean.CommandOptions;
import io.protean.DomainRepository;
import io.protean.Priority;
import io.protean.exception.ExpectedVersionException;
import io.protean.exception.InvalidStateException;
import jakarta.validation.Valid;
import jakarta.validation.constraints.Max;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.Positive;
import java.util.List;
import java.util.stream.Collectors;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.ExceptionHandler;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.bind.annotation.RestControllerAdvice;

@RestController
class LedgerController {

    private final Accounts accounts;
    private final DomainRepository<Account> repository;
    private final ObjectProvider<AccountJpaRepository> springData;

    record Form(@NotBlank String name, List<@Valid Part> parts) {}

    record Part(@Positive int size) {}

    static class TeapotException extends InvalidStateException {
        TeapotException() {
            super("short and stout");
        }
    }

    /** The application's own advice, with no order. */
    @RestControllerAdvice
    static class OwnAdvice {
        @ExceptionHandler(TeapotException.class)
        ResponseEntity<String> teapot() {
            return ResponseEntity.status(418).body("ours");
        }
    }

    LedgerController(
            Accounts accounts, DomainRepository<Account> repository, ObjectProvider<AccountJpaRepository> springData) {
        this.accounts = accounts;
        this.repository = repository;
        this.springData = springData;
    }

    @PostMapping("/accounts")
    String open(@RequestBody Account.Open command) {
        return accounts.open(command);
    }

    @PostMapping("/accounts/{id}")
    String open(@PathVariable String id) {
        return accounts.open(new Account.Open(id, null, null));
    }

    @PostMapping("/accounts/{id}/deposits/{amount}")
    long deposit(@PathVariable String id, @PathVariable @Max(1000) long amount) {
        return accounts.deposit(id, amount);
    }

    /** Sends one command for each line, "account priority note", and answers for each with 200 or 409. A note that starts with "key" is its key too. */
    @PostMapping("/deposits")
    String depositEach(@RequestBody String lines) {
        return lines.lines()
                .map(line -> line.split(" ", -1))
                .map(this::tryDeposit)
                .collect(Collectors.joining("\n"));
    }

    private String tryDeposit(String[] line) {
        try {
            CommandOptions options = CommandOptions.defaults().withPriority(new Priority(Integer.parseInt(line[1])));
            accounts.deposit(
                    new Account.Deposit(line[0], 1, line[2]),
                    line[2].startsWith("key") ? options.withIdempotencyKey(line[2]) : options);
            return "200";
        } catch (ExpectedVersionException conflict) {
            return "409";
        }
    }

    /** Changes a copy, which must not be stored by the command that follows. */
    @PostMapping("/accounts/{id}/after-peeking")
    long afterPeeking(@PathVariable String id) {
        repository.get(id).deposit(500, "never added");
        return accounts.deposit(id, 1);
    }

    /** Makes the request's session take a connection before the command runs. */
    @PostMapping("/accounts/{id}/after-spring-data")
    long afterSpringData(@PathVariable String id) {
        long before = springData.getObject().findById(id).orElseThrow().balance();
        accounts.deposit(id, 1);
        return springData.getObject().findById(id).orElseThrow().balance() - before;
    }

    @PostMapping("/accounts/{id}/stale-save")
    void staleSave(@PathVariable String id) {
        Account stale = repository.get(id);
        accounts.deposit(id, 1);
        springData.getObject().save(stale);
    }

    @PostMapping("/forms")
    void form(@RequestBody @Valid Form form) {}

    @GetMapping("/teapot")
    void teapot() {
        throw new TeapotException();
    }

    @GetMapping("/bug")
    void bug() {
        throw new IllegalArgumentException("not about a command");
    }
}
