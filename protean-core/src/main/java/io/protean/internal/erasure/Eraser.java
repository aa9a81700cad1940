package io.protean.internal.erasure;

import io.protean.ErasureHook;
import io.protean.internal.delivery.broker.RewritableStreams;
import io.protean.internal.delivery.subscription.Subscription;
import io.protean.internal.erasure.ErasureRequests.Pending;
import io.protean.internal.erasure.marks.Marks;
import io.protean.internal.model.DomainModel;
import io.protean.internal.model.message.PayloadReader;
import io.protean.internal.persistence.unitofwork.TransactionRunner;
import io.protean.internal.support.concurrent.Loop;
import io.protean.internal.support.concurrent.Signal;
import io.protean.internal.support.context.MessageContext;
import io.protean.internal.support.context.Tenancy;
import io.protean.internal.support.logging.OneLineFailure;
import io.protean.internal.support.reflect.Causes;
import io.protean.internal.support.text.StorableText;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import tools.jackson.databind.json.JsonMapper;

/** Carries out the requests that are due, all in one pass. One replica does so at a time, and another goes on where it stopped. */
public final class Eraser implements Loop.Step {

    private static final Logger logger = LoggerFactory.getLogger(Eraser.class);
    private static final Duration POLL = Duration.ofSeconds(1);
    private static final Duration HOOK_RETRY_DELAY = Duration.ofSeconds(5);

    private final ErasureServices services;
    private final ErasureRequests requests;
    private final Set<String> marks;
    private final Signal signal = new Signal();

    /** What an eraser gets from its domain. */
    public record Parts(
            DomainModel model,
            JsonMapper mapper,
            PayloadReader payloads,
            List<Subscription> declared,
            TransactionRunner transactions,
            Supplier<List<ErasureHook>> hooks,
            Tenancy tenancy,
            long maxMessageSize) {}

    public Eraser(String replica, Parts domain, ErasureRequests requests, StoredCopies copies, BrokerCopies brokers) {
        Marks found = Marks.of(domain.model(), domain.mapper());
        // A state or a result has no limit of its own, and the setting may once have been higher.
        long limit = Math.min(Integer.MAX_VALUE / 2, Math.max(16L << 20, 2 * domain.maxMessageSize()));
        this.requests = requests;
        this.marks = found.names();
        this.services = new ErasureServices(
                replica,
                found,
                requests,
                copies,
                brokers,
                new MessageEraser(domain.model(), found, domain.payloads(), domain.mapper(), domain.declared(), limit),
                new ValueEraser(found, domain.mapper()),
                domain.transactions(),
                domain.hooks(),
                domain.tenancy(),
                limit);
        if (!found.isEmpty() && brokers.own() != null && !(brokers.own() instanceof RewritableStreams)) {
            logger.warn(
                    "An erasure does not reach the entries on {}. They stay until that broker trims them.",
                    brokers.own().getClass().getName());
        }
    }

    /** Whether the application has marked anything, or has a hook. */
    public boolean hasWork() {
        return !marks.isEmpty() || !services.hooks().get().isEmpty();
    }

    public Signal signal() {
        return signal;
    }

    void request(UUID id, @Nullable String tenant, Set<String> subjects) {
        services.transactions().run(work -> {
            requests.add(id, tenant, subjects, marks);
            work.hooks().afterCommit(signal::raise);
            return id;
        });
    }

    @Override
    public Duration run() {
        return runPass(true) ? Duration.ZERO : POLL;
    }

    /** For an operator's tool, while no replica delivers. */
    public void runWithNoRelay() {
        try (var scope = MessageContext.NOBODY.enter()) {
            runPass(false);
        }
    }

    @Override
    public Duration longestStep() {
        return Loop.UNLIMITED;
    }

    /** Returns false if there was nothing for it to do. */
    private boolean runPass(boolean awaitsRelays) {
        List<Pending> due = requests.claim(services.replica(), marks);
        if (due.isEmpty()) {
            return false;
        }
        Findings findings = new Findings(due);
        PassProgress progress = new PassProgress(
                services,
                idsOf(due),
                findings,
                due.stream().mapToLong(Pending::logPosition).min().orElseThrow());
        try {
            carryOut(due, findings, progress, new Rounds(services, due, findings, progress, awaitsRelays));
        } catch (PassProgress.Stopped | ErasureRequests.TurnOver stopped) {
            logger.info("An erasure stops here, since {}", stopped.getMessage());
        } catch (RuntimeException failure) {
            showFailure(progress, failure);
            throw failure;
        } finally {
            stepDown();
        }
        return true;
    }

    private void carryOut(List<Pending> due, Findings findings, PassProgress progress, Rounds rounds) {
        progress.await(() -> services.copies().hasOlderReplicas()
                ? Optional.of("It waits until no replica of an earlier version of Protean runs.")
                : Optional.empty());
        for (Pending request : due) {
            request.marks().stream()
                    .filter(mark -> !marks.contains(mark))
                    .forEach(mark -> findings.leave(
                            request.id(),
                            "The deployment that ran the erasure has no @PersonalData " + mark
                                    + ". Ask again once every replica has it."));
        }
        if (!due.stream().allMatch(Pending::settled)) {
            rounds.runUntilNothingIsFound(due.stream().anyMatch(request -> request.begun() && !request.settled()));
            progress.save(null);
            requests.settle(idsOf(due));
        }
        Map<UUID, String> failed = new HashMap<>();
        long hooksRun = due.stream()
                .mapToLong(request -> runHooks(request, failed, progress))
                .sum();
        if (hooksRun > 0) {
            // A hook's commands may have put the old values into new events.
            rounds.runUntilNothingIsFound(false);
            requests.settle(idsOf(due));
        }
        progress.save(null);
        failed.forEach((id, obstacle) -> requests.postpone(id, obstacle, HOOK_RETRY_DELAY));
        // A hook commits outside the eraser's own writes, so only a second look shows that its commit was lost.
        due.stream()
                .filter(request -> !failed.containsKey(request.id())
                        && awaitingHooks(request).isEmpty())
                .forEach(request -> finish(request.id()));
    }

    private static void showFailure(PassProgress progress, RuntimeException failure) {
        try {
            progress.save("It has failed, and will be tried again: " + StorableText.printable(Causes.brief(failure)));
        } catch (RuntimeException notSaved) {
            failure.addSuppressed(notSaved);
        }
    }

    private List<String> awaitingHooks(Pending request) {
        // Such a request is for what is older than the tenants, and a hook could reach no row for it.
        boolean lacksTenant = request.tenant() == null && services.tenancy().required();
        return lacksTenant || services.hooks().get().isEmpty() ? List.of() : requests.awaitingHooks(request.id());
    }

    /** Returns for how many subjects the hooks have committed. One that fails holds up no other. */
    private long runHooks(Pending request, Map<UUID, String> failed, PassProgress progress) {
        List<ErasureHook> hooks = services.hooks().get();
        long committed = 0;
        for (String subject : awaitingHooks(request)) {
            progress.saveIfDue();
            try (var tenant = MessageContext.NOBODY.withTenant(request.tenant()).enter()) {
                services.transactions().run(work -> {
                    if (requests.takeHooks(request.id(), subject)) {
                        hooks.forEach(hook -> hook.forget(subject));
                    }
                    return subject;
                });
                committed++;
            } catch (Throwable failure) {
                if (failed.put(
                                request.id(),
                                "An ErasureHook has failed, and will be tried again: "
                                        + StorableText.printable(Causes.brief(failure)))
                        == null) {
                    logger.error(
                            "An ErasureHook has failed for the erasure {}, and will be tried again",
                            request.id(),
                            OneLineFailure.of(failure));
                }
            }
        }
        return committed;
    }

    private void finish(UUID id) {
        requests.finish(id);
        requests.find(id).ifPresent(state -> {
            if (state.leftOver().isEmpty()) {
                logger.info("The erasure {} is done, and has rewritten {} stored copies", id, state.rewritten());
            } else {
                logger.error(
                        "The erasure {} has ended, and has left something: {}", id, String.join(" ", state.leftOver()));
            }
        });
    }

    /** A stopping replica's thread is interrupted, and would get no connection. */
    private void stepDown() {
        boolean interrupted = Thread.interrupted();
        try {
            requests.stepDown(services.replica());
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    private static List<UUID> idsOf(List<Pending> requests) {
        return requests.stream().map(Pending::id).toList();
    }
}
