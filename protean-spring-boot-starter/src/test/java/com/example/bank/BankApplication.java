package com.example.bank;

import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.annotation.Bean;

/** The application for the tests of event sourcing, processes, rebuilds and history. */
@SpringBootApplication
public class BankApplication {
    @Bean
    Hooks hooks() {
        return new Hooks();
    }
}
