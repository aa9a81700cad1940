package com.example.shop;

import io.protean.spring.ActorResolver;
import java.time.Clock;
import org.springframework.boot.DefaultApplicationArguments;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.annotation.Bean;

@SpringBootApplication
public class ShopApplication {

    public static void main(String[] args) {
        SpringApplication shop = new SpringApplication(ShopApplication.class);
        if (new DefaultApplicationArguments(args).containsOption("shop.migrate")) {
            shop.setAdditionalProfiles("migration");
            System.exit(SpringApplication.exit(shop.run(args)));
        }
        shop.run(args);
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
