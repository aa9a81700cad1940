package io.protean.spring.internal.observatory;

import static java.util.Objects.requireNonNullElse;

import io.protean.exception.AuthorizationException;
import io.protean.exception.InvalidDataException;
import io.protean.exception.ObjectNotFoundException;
import io.protean.exception.ProteanException;
import io.protean.internal.support.text.StorableText;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.boot.actuate.endpoint.Access;
import org.springframework.boot.actuate.endpoint.annotation.ReadOperation;
import org.springframework.boot.actuate.endpoint.annotation.Selector;
import org.springframework.boot.actuate.endpoint.annotation.WriteOperation;
import org.springframework.boot.actuate.endpoint.web.WebEndpointResponse;
import org.springframework.boot.actuate.endpoint.web.annotation.WebEndpoint;
import tools.jackson.databind.PropertyNamingStrategies;
import tools.jackson.databind.json.JsonMapper;

/** The routes under {@code /actuator/protean}. */
@WebEndpoint(id = ObservatoryEndpoint.ID, defaultAccess = Access.READ_ONLY)
final class ObservatoryEndpoint {
    static final String ID = "protean";

    private static final Logger logger = LoggerFactory.getLogger(ObservatoryEndpoint.class);
    private static final JsonMapper JSON = JsonMapper.builder()
            .propertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE)
            .build();

    private final EngineViews engine;
    private final MessageViews messages;
    private final ControlViews controls;
    private final boolean writable;
    private final Page page = Page.load();

    ObservatoryEndpoint(EngineViews engine, MessageViews messages, boolean writable) {
        this.engine = engine;
        this.messages = messages;
        this.controls = new ControlViews(engine.runtime().engine().registry());
        this.writable = writable;
    }

    @ReadOperation(produces = "text/html;charset=UTF-8")
    String page() {
        CurrentRequest.protect(page.contentSecurityPolicy());
        return page.html();
    }

    @ReadOperation
    WebEndpointResponse<Object> overview() {
        return answer(engine::overview);
    }

    @ReadOperation
    WebEndpointResponse<Object> read(
            @Selector String view,
            @Nullable Long after,
            @Nullable String id,
            @Nullable String aggregate,
            @Nullable String subscription,
            @Nullable String tenant,
            @Nullable Integer page) {
        int number = requireNonNullElse(page, 0);
        return answer(() -> switch (view) {
            case "session" -> Map.of("writable", writable, "csrf", CurrentRequest.csrfHeader());
            case "domain" -> engine.domain();
            case "flow" -> engine.flow(requireNonNullElse(after, 0L));
            case "projections" -> engine.projections();
            case "dead-letters" -> messages.deadLetters(subscription, number);
            case "causes" -> messages.causes(subscription);
            case "held" -> controls.held(subscription, number);
            case "dead-letter" -> messages.deadLetter(numberOf(required("id", id)));
            case "trace" -> messages.trace(required("id", id), number);
            case "history" -> messages.history(required("aggregate", aggregate), required("id", id), tenant, number);
            default -> throw new ObjectNotFoundException("There is no such view");
        });
    }

    @WriteOperation
    WebEndpointResponse<Object> act(
            @Selector String action,
            @Nullable Long id,
            @Nullable String subscription,
            @Nullable String cause,
            @Nullable String type) {
        return answer(() -> {
            CurrentRequest.refuseCrossSite();
            if (cause != null || type != null) {
                // Ignoring either would widen the action to letters that were not meant.
                if (!action.equals("replay") || id != null || (cause != null && type != null)) {
                    throw new InvalidDataException(
                            "Only a replay takes a cause or a type, and then one of them and no id");
                }
                return cause == null
                        ? messages.replayByType(subscription, required("type", type))
                        : messages.replayByCause(subscription, cause);
            }
            return switch (action) {
                case "rebuild" -> engine.rebuild(required("subscription", subscription));
                case "pause" -> controls.pause(required("subscription", subscription));
                case "resume" -> controls.resume(required("subscription", subscription));
                case "drop" -> controls.drop(required("subscription", subscription));
                case "retry" -> controls.retry(required(id));
                case "give-up" -> controls.giveUp(required(id));
                case "replay", "purge" -> repair(action.equals("replay"), id, subscription);
                default -> throw new ObjectNotFoundException("There is no such action");
            };
        });
    }

    private Object repair(boolean replay, @Nullable Long id, @Nullable String subscription) {
        if ((id == null) == (subscription == null)) {
            throw new InvalidDataException("Give either the id of a dead letter or a subscription");
        }
        return messages.repair(replay, id, subscription);
    }

    /** The application's own error handling may not be there, on a management port, so every failure is answered here. */
    private static WebEndpointResponse<Object> answer(Supplier<Object> view) {
        CurrentRequest.protect("default-src 'none'");
        try {
            return new WebEndpointResponse<>(JSON.convertValue(view.get(), Object.class));
        } catch (ProteanException refusal) {
            int status = refusal instanceof ObjectNotFoundException
                    ? 404
                    : refusal instanceof AuthorizationException ? 403 : 400;
            return new WebEndpointResponse<>(Map.of("error", String.valueOf(refusal.getMessage())), status);
        } catch (RuntimeException failure) {
            logger.warn("The Observatory could not answer: {}", StorableText.printable(failure));
            return new WebEndpointResponse<>(
                    Map.of("error", "No answer from the database, or another failure. The log has the cause."),
                    WebEndpointResponse.STATUS_SERVICE_UNAVAILABLE);
        }
    }

    private static String required(String name, @Nullable String value) {
        if (value == null || value.isEmpty()) {
            throw new InvalidDataException(name, "is required");
        }
        return value;
    }

    private static long required(@Nullable Long id) {
        if (id == null) {
            throw new InvalidDataException("id", "is required");
        }
        return id;
    }

    private static long numberOf(String id) {
        if (!id.matches("\\d{1,18}")) {
            throw new InvalidDataException("id", "must be a number");
        }
        return Long.parseLong(id);
    }
}
