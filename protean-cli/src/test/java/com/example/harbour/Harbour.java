package com.example.harbour;

import com.fasterxml.jackson.annotation.*;
import com.fasterxml.jackson.annotation.JsonAlias;
import com.fasterxml.jackson.annotation.JsonFormat;
import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.fasterxml.jackson.annotation.JsonValue;
import io.protean.AggregateRoot;
import io.protean.DomainRepository;
import io.protean.EventSourcedAggregate;
import io.protean.ProcessInstance;
import io.protean.SubscriptionProfile;
import io.protean.SubscriptionType;
import io.protean.annotation.Aggregate;
import io.protean.annotation.ApplicationService;
import io.protean.annotation.Apply;
import io.protean.annotation.Command;
import io.protean.annotation.CommandHandler;
import io.protean.annotation.Deprecation;
import io.protean.annotation.DomainQuery;
import io.protean.annotation.DomainService;
import io.protean.annotation.Event;
import io.protean.annotation.EventHandler;
import io.protean.annotation.Handle;
import io.protean.annotation.Invariant;
import io.protean.annotation.ProcessManager;
import io.protean.annotation.Projection;
import io.protean.annotation.Projector;
import io.protean.annotation.QueryHandler;
import io.protean.annotation.Sensitive;
import io.protean.annotation.Step;
import io.protean.annotation.Subscriber;
import io.protean.annotation.Subscription;
import io.protean.annotation.Upcaster;
import io.protean.spi.DatabaseModel;
import jakarta.persistence.*;
import jakarta.persistence.Column;
import jakarta.persistence.Embeddable;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.Table;
import jakarta.validation.constraints.*;
import jakarta.validation.constraints.DecimalMin;
import jakarta.validation.constraints.Digits;
import jakarta.validation.constraints.Max;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.NotNull;
import jakarta.validation.constraints.Pattern;
import jakarta.validation.constraints.Positive;
import jakarta.validation.constraints.Size;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.*;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.UnaryOperator;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.annotation.Bean;
import tools.jackson.databind.PropertyNamingStrategies;
import tools.jackson.databind.annotation.JsonNaming;

/** A domain with every kind of element, and every kind of value. */
@SpringBootApplication
public class Harbour {
    public enum Flag {
        RED,
        @JsonProperty("azure")
        BLUE
    }

    public enum Rank {
        LOW,
        HIGH;

        @JsonValue
        int code() {
            return this == LOW ? 1 : 9;
        }
    }

    public record Imo(@JsonValue long number) {}

    public record Weight(
            @NotNull @Positive @Digits(integer = 9, fraction = 3)
            BigDecimal tonnes,

            @Sensitive @NotNull String scaleKey) {}

    public record Tug(@NotNull String name, Tug tows) {}

    public record Chart(@JsonValue Map<String, Chart> insets) {}

    @JsonFormat(shape = JsonFormat.Shape.ARRAY)
    public record Position(int north, int east) {}

    @JsonNaming(PropertyNamingStrategies.SnakeCaseStrategy.class)
    public record Licence(
            @NotNull String holderName, @Sensitive String number) {}

    public record Berth(@Min(1) int quay) {}

    @JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "cargo")
    @JsonSubTypes({@JsonSubTypes.Type(value = Bulk.class, name = "bulk"), @JsonSubTypes.Type(Boxes.class)})
    public sealed interface Cargo {}

    public record Bulk(@NotNull Weight weight) implements Cargo {}

    public record Boxes(int count) implements Cargo {}

    @Embeddable
    public static class Hull {
        @NotNull
        String colour;
    }

    @Entity
    public static class Hold {
        @Id
        UUID id;

        @ManyToOne
        @NotNull
        Ship ship;

        Weight load;
    }

    @Entity
    @Table(name = "ships")
    @Aggregate(factEvents = true)
    public static class Ship extends AggregateRoot {
        @Id
        String id;

        @JsonProperty("ship_name")
        @NotNull
        @Column(unique = true)
        String name;

        @Sensitive
        @NotNull
        String radioCode;

        @OneToMany
        List<Hold> holds;

        Hull hull;
        Licence licence;
        Map<String, Weight> stores;

        @Deprecation(since = "1.1", removal = "1.5")
        Flag flag;

        @Invariant
        void floats() {}
    }

    public static class Log extends EventSourcedAggregate {
        @Id
        UUID id;

        @Apply
        void on(Noted event) {}
    }

    @Command(partOf = Ship.class)
    public record Dock(
            @NotBlank @Size(max = 8) @Pattern(regexp = "[a-z]*") @JsonPropertyDescription("As painted on the bow")
            String shipId,

            @DecimalMin(value = "0.5", inclusive = false) @Max(30)
            Double draught,

            @Size(max = 3) List<@NotNull @Size(max = 5) String> crew,

            @JsonAlias("tugs") @JsonProperty(defaultValue = "0")
            int tugCount) {}

    @Event(partOf = Ship.class, version = 2, published = true)
    @SuppressWarnings("ArrayRecordComponent")
    @JsonNaming(PropertyNamingStrategies.SnakeCaseStrategy.class)
    public record Docked(
            @NotNull String shipId,
            Imo imo,
            Flag flag,
            Rank rank,
            Instant at,
            LocalDate day,
            OffsetDateTime seen,
            ZonedDateTime local,
            LocalTime tide,
            Duration stay,
            @JsonFormat(pattern = "dd.MM.uuuu") LocalDate due,
            @JsonFormat(shape = JsonFormat.Shape.STRING) long ticket,
            @JsonFormat(shape = JsonFormat.Shape.NUMBER) BigDecimal fee,
            BigInteger serial,
            float speed,
            char deck,
            byte[] photo,
            int[] soundings,
            Optional<String> pilot,
            Set<Flag> signals,
            Map<String, List<Weight>> manifest,
            Cargo cargo,
            List<Cargo> more,
            Tug tug,
            @JsonUnwrapped Berth berth,
            @JsonInclude(JsonInclude.Include.NON_DEFAULT) boolean late,
            @JsonIgnore String scratch,
            Object anything) {}

    @Event(partOf = Log.class)
    public record Noted(
            @NotNull Optional<String> text,
            Chart chart,
            Position position,
            @JsonIgnoreProperties("name") Tug tug,
            Number depth) {}

    @Upcaster(type = Docked.class, fromVersion = 1, toVersion = 2)
    static class AddImo implements UnaryOperator<Map<String, Object>> {
        @Override
        public Map<String, Object> apply(Map<String, Object> data) {
            return data;
        }
    }

    @CommandHandler
    static class Docking {
        @Handle
        void on(Dock command) {}
    }

    @EventHandler(profile = SubscriptionProfile.FAST)
    @Subscription(maxRetries = 7, retryDelay = "2s")
    static class Customs {
        @Handle
        void on(Docked event) {}
    }

    @Projection
    public static class Arrival {
        String id;
        Instant at;
    }

    @Projector(projectorFor = Arrival.class, type = SubscriptionType.EVENT_STORE)
    static class Arrivals {
        @Handle
        void on(Docked event) {}
    }

    @DomainQuery
    record FindArrival(@NotNull String id) {}

    @QueryHandler
    static class ArrivalQueries {
        @Handle
        Optional<Arrival> on(FindArrival query) {
            return Optional.empty();
        }
    }

    record Stay(int nights) {}

    @ProcessManager(correlate = "shipId")
    static class Visit {
        @Handle
        @Step(start = true)
        void on(Docked event, ProcessInstance<Stay> visit) {}
    }

    @Subscriber(stream = "weather")
    static class Weather {
        @Handle
        void on(Map<String, Object> report) {}
    }

    @ApplicationService(partOf = Log.class)
    static class Logging {}

    @ApplicationService
    static class Housekeeping {}

    @DomainService(partOf = {Ship.class, Log.class})
    static class Pilots {}

    interface Ships extends DomainRepository<Ship> {}

    @Bean
    static DatabaseModel<Arrival> arrivals() {
        return () -> Arrival.class;
    }
}
