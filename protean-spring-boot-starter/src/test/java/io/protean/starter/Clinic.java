package io.protean.starter;

import com.example.clinic.ClinicApplication;
import com.example.clinic.Patient;
import com.example.clinic.Patient.Patients;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.springframework.orm.jpa.SharedEntityManagerCreator;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.transaction.support.TransactionTemplate;

/** The running clinic, for the tests of JPA code that never mentions the framework. */
@Servers.Needed
abstract class Clinic {

    static App app;
    static EntityManager entities;
    static Patients patients;

    @BeforeAll
    static void start() {
        app = App.start(
                List.of(ClinicApplication.class),
                Servers.shared().postgres.newDatabase(),
                "spring.application.name=clinic",
                "spring.flyway.enabled=false",
                "spring.jpa.hibernate.ddl-auto=create");
        entities = SharedEntityManagerCreator.createSharedEntityManager(app.bean(EntityManagerFactory.class));
        patients = app.bean(Patients.class);
    }

    @AfterAll
    static void stop() {
        app.close();
    }

    static Long storedPatient() {
        return patients.save(new Patient()).id;
    }

    static Patient patient(Long id) {
        return patients.findById(id).orElseThrow();
    }

    /** Unlike numbers of other aggregates, this matches no other stream. */
    static List<String> eventsOf(Long patient) {
        return app.sql()
                .sql("select split_part(type, '.', 2) from protean_system.messages where stream = ? order by position")
                .param("clinic::patient-" + patient)
                .query(String.class)
                .list();
    }

    static void readOnly(Runnable work) {
        TransactionTemplate template = new TransactionTemplate(app.bean(PlatformTransactionManager.class));
        template.setReadOnly(true);
        template.executeWithoutResult(status -> work.run());
    }

    static void afterCommit(Runnable listener) {
        TransactionSynchronizationManager.registerSynchronization(new TransactionSynchronization() {
            @Override
            public void afterCommit() {
                listener.run();
            }
        });
    }
}
