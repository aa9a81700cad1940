package com.example.reporting;

import javax.sql.DataSource;
import org.springframework.boot.jdbc.DataSourceBuilder;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Primary;
import org.springframework.core.env.Environment;

/** It is outside the cinema's package, so that only the test that names it gets it. */
public class TwoDataSources {

    @Bean
    DataSource reporting(Environment settings) {
        return from(settings, "reporting.spring.datasource.");
    }

    @Bean
    @Primary
    DataSource cinema(Environment settings) {
        return from(settings, "spring.datasource.");
    }

    private static DataSource from(Environment settings, String prefix) {
        return DataSourceBuilder.create()
                .url(settings.getRequiredProperty(prefix + "url"))
                .username(settings.getRequiredProperty(prefix + "username"))
                .password(settings.getRequiredProperty(prefix + "password"))
                .build();
    }
}
