package com.example.people;

import io.protean.AggregateRoot;
import io.protean.Domain;
import io.protean.DomainRepository;
import io.protean.ErasureHook;
import io.protean.EventSourcedAggregate;
import io.protean.Metadata;
import io.protean.ProcessInstance;
import io.protean.annotation.Aggregate;
import io.protean.annotation.Apply;
import io.protean.annotation.Command;
import io.protean.annotation.CommandHandler;
import io.protean.annotation.Event;
import io.protean.annotation.EventHandler;
import io.protean.annotation.Handle;
import io.protean.annotation.OnError;
import io.protean.annotation.OnRebuild;
import io.protean.annotation.PersonalData;
import io.protean.annotation.ProcessManager;
import io.protean.annotation.Projector;
import io.protean.annotation.SplittingUpcaster;
import io.protean.annotation.Step;
import io.protean.annotation.Subscriber;
import io.protean.annotation.Subscription;
import io.protean.annotation.Upcaster;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.context.annotation.Bean;
import org.springframework.stereotype.Component;

/** Keeps personal data in every place where the framework stores anything. */
@SpringBootApplication
public class People {

    public static final String TABLES = """
            create table member (id text primary key, version bigint, email text, town text);
            create table greeted (member text, email text)
            """;

    /** What a test makes the handlers and the hook do. */
    @Component
    public static class Script {
        public volatile Consumer<Joined> inGreeter = event -> {};
        public volatile Runnable afterFailure = () -> {};
        public volatile Consumer<Diary> inDiary = diary -> {};
        public volatile Consumer<String> inHook = subject -> {};
        public final List<String> seen = new CopyOnWriteArrayList<>();
    }

    public record Address(@PersonalData String street, String town) {}

    @Entity(name = "member")
    @Aggregate(factEvents = true)
    public static class Member extends AggregateRoot {
        @Id
        public String id;

        /** It is not marked, and counts as marked in facts because of the event. */
        public String email;

        public String town;

        public Member note(Object event) {
            raise(event);
            return this;
        }
    }

    @Command(partOf = Member.class, version = 2)
    public record Join(String memberId, @PersonalData String email, Address address) {}

    /** It has no id, and only sends another command. */
    @Command(partOf = Member.class)
    public record SignUp(@PersonalData String email) {}

    public record Welcome(@PersonalData String greeting, int number) {}

    @Event(partOf = Member.class, version = 2)
    public record Joined(String memberId, @PersonalData String email, Address address, double score) {}

    public record Guest(
            String guestId,
            @PersonalData(subject = "guestId") LocalDate born,
            @PersonalData(subject = "guestId") String name) {}

    @Event(partOf = Member.class)
    public record Invited(String memberId, List<Guest> guests) {}

    @Event(partOf = Member.class)
    public record Vetted(String memberId, @PersonalData String verdict) {}

    @Event(partOf = Member.class)
    public record Nudged(String memberId) {}

    @CommandHandler(partOf = Member.class)
    record Joining(DomainRepository<Member> members, Domain domain) {
        @Handle
        Welcome on(Join command) {
            Member member = new Member();
            member.id = command.memberId();
            member.email = command.email();
            member.town = command.address().town();
            members.add(member.note(new Joined(member.id, member.email, command.address(), -0.0)));
            return new Welcome("Welcome, " + command.email(), 7);
        }

        @Handle
        String on(SignUp command) {
            String id = UUID.randomUUID().toString();
            domain.process(new Join(id, command.email(), new Address(null, "Bern")));
            return id;
        }
    }

    /** The first version kept the address in two parts, and this fails on an erased one. It leaves the old keys in. */
    @Upcaster(type = Joined.class, fromVersion = 1, toVersion = 2)
    static class JoinedInOnePart implements UnaryOperator<Map<String, Object>> {
        @Override
        public Map<String, Object> apply(Map<String, Object> data) {
            String[] parts = data.get("mail").toString().split(" at ", -1);
            data.put("email", parts[0] + "@" + parts[1]);
            return data;
        }
    }

    @EventHandler
    record Greeter(Script script) {
        @Handle
        void on(Joined event) {
            script.inGreeter.accept(event);
            script.seen.add(event.memberId() + " " + event.email());
        }

        @OnError
        void failed(Throwable failure, Metadata metadata) {
            script.afterFailure.run();
        }

        @Handle
        void on(Nudged event) {
            script.inGreeter.accept(new Joined(event.memberId(), "nudged", null, 0));
        }
    }

    public record Onboarded(@PersonalData String email, int steps) {}

    @ProcessManager(correlate = "memberId")
    record Onboarding(Script script) {
        @Handle
        @Step(start = true)
        void on(Joined event, ProcessInstance<Onboarded> process) {
            process.setState(new Onboarded(event.email(), 1));
        }

        @Handle
        void on(Vetted event, ProcessInstance<Onboarded> process) {
            script.seen.add("vetted " + process.state().email() + " " + event.verdict());
        }
    }

    public static class Diary extends EventSourcedAggregate {
        private String id;
        public final List<String> entries = new ArrayList<>();

        public Diary write(String owner, String text) {
            raise(new Written(owner, text));
            return this;
        }

        @Apply
        void on(Written event) {
            id = event.id();
            entries.add(event.text());
        }
    }

    @Command(partOf = Diary.class)
    public record Write(String id, @PersonalData String text) {}

    @Event(partOf = Diary.class)
    public record Written(String id, @PersonalData String text) {}

    @CommandHandler(partOf = Diary.class)
    record Writing(DomainRepository<Diary> diaries, Script script) {
        @Handle
        String on(Write command) {
            Diary diary = diaries.findById(command.id()).orElseGet(Diary::new);
            script.inDiary.accept(diary);
            diaries.add(diary.write(command.id(), command.text()));
            return String.join(" ", diary.entries);
        }
    }

    /** An earlier event had two entries, with a semicolon between them. */
    @SplittingUpcaster(name = "WrittenTwice", fromVersion = 1, into = Written.class)
    static class TwoEntries implements Function<Map<String, Object>, List<?>> {
        @Override
        public List<?> apply(Map<String, Object> data) {
            String[] texts = data.get("both").toString().split(";", -1);
            return List.of(
                    new Written(data.get("id").toString(), texts[0]),
                    new Written(data.get("id").toString(), texts[1]));
        }
    }

    @Projector
    public record Readings(Script script) {
        @Handle
        void on(Written event) {
            script.seen.add("read " + event.text());
        }

        @OnRebuild
        void clear() {
            script.seen.clear();
        }
    }

    public record Lead(
            String personId,
            @PersonalData(subject = "personId") String phoneNumber) {}

    /** It fails on every lead, which leaves another service's message among the dead letters. */
    @Subscriber(stream = "crm::lead")
    @Subscription(maxRetries = 0)
    @ConditionalOnProperty("people.leads")
    static class Leads {
        @Handle
        void on(Lead lead) {
            throw new IllegalStateException("No answer on " + lead.phoneNumber());
        }
    }

    @Bean
    ErasureHook members(DomainRepository<Member> members, Script script) {
        return subject -> {
            // Its fact has the town, and the event has the address that is being removed.
            members.findById(subject)
                    .ifPresent(member -> member.note(new Vetted(subject, "was " + member.email)).email = null);
            script.inHook.accept(subject);
        };
    }
}
