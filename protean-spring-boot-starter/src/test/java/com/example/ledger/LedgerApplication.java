package com.example.ledger;

import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.annotation.Bean;

/** The application that the integration tests run. It has no more than the starter to build on. */
@SpringBootApplication
public class LedgerApplication {

    @Bean
    Script script() {
        return new Script();
    }
}
