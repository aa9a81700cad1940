package io.protean.kafka;

import io.protean.spi.TopicSender;
import io.protean.spi.Transport;
import io.protean.spi.TransportFactory;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import org.aopalliance.intercept.MethodInterceptor;
import org.springframework.aop.framework.ProxyFactory;
import org.springframework.beans.factory.config.BeanPostProcessor;

/** Stops a replica's publisher at the worst moment, once, as a pause of its whole process might. */
final class Freezer implements BeanPostProcessor {

    enum Moment {
        BEFORE_OPENING,
        BEFORE_SENDING,
        AFTER_SENDING
    }

    private final Moment moment;
    private final CompletableFuture<Void> frozen = new CompletableFuture<>();
    private final CompletableFuture<Void> thawed = new CompletableFuture<>();
    private final CompletableFuture<Void> gaveUp = new CompletableFuture<>();

    Freezer(Moment moment) {
        this.moment = moment;
    }

    void awaitFrozen() {
        Replica.eventually().until(frozen::isDone);
    }

    /** Returns once the publisher has done whatever it does on waking, and closed its sender. */
    void thaw() {
        thawed.complete(null);
        Replica.eventually().until(gaveUp::isDone);
    }

    @Override
    public Object postProcessAfterInitialization(Object bean, String name) {
        return bean instanceof TransportFactory ? watched(bean) : bean;
    }

    private Object watched(Object real) {
        ProxyFactory proxy = new ProxyFactory(real);
        proxy.addAdvice((MethodInterceptor) call -> {
            String method = call.getMethod().getName();
            stopIf(method.equals("openSender"), Moment.BEFORE_OPENING);
            stopIf(method.equals("send"), Moment.BEFORE_SENDING);
            Object result = call.proceed();
            stopIf(method.equals("send"), Moment.AFTER_SENDING);
            if (real instanceof TopicSender && method.equals("close") && thawed.isDone()) {
                gaveUp.complete(null);
            }
            return result instanceof Transport || result instanceof TopicSender ? watched(result) : result;
        });
        return proxy.getProxy();
    }

    private void stopIf(boolean isThere, Moment now) throws InterruptedException, ExecutionException {
        if (isThere && now == moment && frozen.complete(null)) {
            thawed.get();
        }
    }
}
