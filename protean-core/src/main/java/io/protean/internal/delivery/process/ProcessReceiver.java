package io.protean.internal.delivery.process;

import io.protean.internal.delivery.subscription.Receiver;
import io.protean.internal.model.message.Envelope;
import io.protean.internal.model.message.MessageMetadata;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A process manager as the engine sees it: an event handler that also gets its own timeouts. */
public final class ProcessReceiver implements Receiver {
    private final ProcessRunner runner;
    private final Receiver events;
    private final String timeoutPrefix;
    private final Set<String> types;

    /**
     * Creates the receiver.
     *
     * @param events stands for the process manager in all but handling
     */
    public ProcessReceiver(ProcessRunner runner, Receiver events) {
        this.runner = runner;
        this.events = events;
        this.timeoutPrefix = runner.manager().typeOfTimeout("");
        this.types = Stream.concat(
                        events.types().stream(),
                        runner.manager().timeouts().keySet().stream().map(runner.manager()::typeOfTimeout))
                .collect(Collectors.toUnmodifiableSet());
    }

    @Override
    public Set<String> types() {
        return types;
    }

    @Override
    public Envelope open(byte[] body, String fallbackId) {
        return events.open(body, fallbackId);
    }

    @Override
    public Envelope asFromOtherService(Envelope message) {
        return events.asFromOtherService(message);
    }

    @Override
    public boolean isShared(String stream) {
        return events.isShared(stream);
    }

    @Override
    public Interest interestIn(MessageMetadata message) {
        if (!isTimeout(message)) {
            return events.interestIn(message);
        }
        return types.contains(message.type()) ? Interest.HANDLES : Interest.ADDRESSED;
    }

    @Override
    public void receive(Envelope message) {
        if (isTimeout(message.metadata())) {
            runner.onTimeout(message);
        } else {
            runner.onEvent(message);
        }
    }

    @Override
    public void failed(Envelope message, Throwable failure) {
        events.failed(message, failure);
    }

    private boolean isTimeout(MessageMetadata message) {
        return message.type().startsWith(timeoutPrefix);
    }
}
