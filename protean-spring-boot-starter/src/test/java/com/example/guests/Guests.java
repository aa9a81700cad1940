package com.example.guests;

import io.protean.CommandOptions;
import io.protean.Domain;
import io.protean.DomainRepository;
import io.protean.Erasure;
import io.protean.ErasureHook;
import io.protean.EventSourcedAggregate;
import io.protean.Tenant;
import io.protean.annotation.Apply;
import io.protean.annotation.Command;
import io.protean.annotation.CommandHandler;
import io.protean.annotation.Event;
import io.protean.annotation.Handle;
import io.protean.annotation.PersonalData;
import io.protean.annotation.Projection;
import io.protean.annotation.Projector;
import jakarta.persistence.Entity;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import java.util.List;
import org.hibernate.annotations.TenantId;
import org.springframework.boot.persistence.autoconfigure.EntityScan;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RestController;

/** Joins the ledger in the chaos run, with what the first release lacks: tenants and personal data. */
@Configuration(proxyBeanMethods = false)
@EntityScan({"com.example.ledger", "com.example.guests"})
public class Guests {

    @Command(partOf = Guest.class)
    public record CheckIn(
            String id, String note, @PersonalData String address) {}

    @Event(partOf = Guest.class)
    public record CheckedIn(
            String id,
            long number,
            String note,
            @PersonalData String address) {}

    public static class Guest extends EventSourcedAggregate {
        private String id;
        private long stays;

        /** Puts personal data into the snapshots too. */
        private String address;

        Guest checkIn(CheckIn command) {
            raise(new CheckedIn(command.id(), stays + 1, command.note(), command.address()));
            return this;
        }

        @Apply
        void on(CheckedIn event) {
            id = event.id();
            address = event.address();
            stays++;
        }
    }

    /** One handled event. The ids show the order of handling. */
    @Entity(name = "Stay")
    @Projection
    public static class Stay {
        @Id
        @GeneratedValue(strategy = GenerationType.IDENTITY)
        public Long id;

        @TenantId
        public String tenant;

        public String guest;
        public long number;
        public String note;
        public String address;
    }

    @CommandHandler
    record Reception(DomainRepository<Guest> guests) {
        @Handle
        void on(CheckIn command) {
            guests.add(guests.findById(command.id()).orElseGet(Guest::new).checkIn(command));
        }
    }

    @Projector(projectorFor = Stay.class)
    record Stays(DomainRepository<Stay> stays) {
        @Handle
        void on(CheckedIn event) {
            Stay stay = new Stay();
            stay.guest = event.id();
            stay.number = event.number();
            stay.note = event.note();
            stay.address = event.address();
            stays.add(stay);
        }
    }

    @RestController
    record Routes(Domain domain, Erasure erasure) {
        @PostMapping("/tenants/{tenant}/stays")
        void checkIn(@PathVariable String tenant, @RequestBody CheckIn command) {
            domain.process(command, CommandOptions.defaults().withTenant(tenant));
        }

        @PostMapping("/tenants/{tenant}/erasures")
        void forget(@PathVariable String tenant, @RequestBody List<String> guests) {
            Tenant.run(tenant, () -> erasure.forget(guests));
        }
    }

    @Bean
    ErasureHook eraseStays(JdbcClient sql) {
        return guest -> sql.sql("update stay set address = ? where tenant = ? and guest = ?")
                .params(Erasure.ERASED, Tenant.current().orElseThrow(), guest)
                .update();
    }
}
