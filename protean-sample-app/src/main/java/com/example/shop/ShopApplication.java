package com.example.shop;

import io.protean.spring.ActorResolver;
import java.time.Clock;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.annotation.Bean;

@SpringBootApplication
public class ShopApplication {

    public static void main(String[] args) {
        SpringApplication.run(ShopApplication.class, args);
    }

    /** The shop has no login, and believes the caller. A real service would keep the default, the principal. */
    @Bean
    ActorResolver actorResolver() {
        return request -> request.getHeader("X-User");
    }

    @Bean
    Clock clock() {
        return Clock.systemUTC();
    }
}
