package com.example.bare;

import io.protean.AggregateRoot;
import io.protean.annotation.Event;
import io.protean.spring.MessageMapperCustomizer;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import java.util.UUID;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.annotation.Bean;
import tools.jackson.core.JsonGenerator;
import tools.jackson.databind.SerializationContext;
import tools.jackson.databind.ValueSerializer;
import tools.jackson.databind.module.SimpleModule;

/** An application with one aggregate, no handler and no script of its own. */
@SpringBootApplication
public class BareApplication {

    @Entity
    public static class Note extends AggregateRoot {
        @Id
        public UUID id = UUID.randomUUID();

        public void write(Shade shade) {
            raise(new Written(shade));
        }
    }

    /** Stands for a library's type, which Jackson cannot write unaided. */
    public static final class Shade {}

    @Event(partOf = Note.class)
    public record Written(Shade inkShade) {}

    @Bean
    MessageMapperCustomizer shades() {
        return mapper -> mapper.addModule(new SimpleModule().addSerializer(Shade.class, new ValueSerializer<>() {
            @Override
            public void serialize(Shade shade, JsonGenerator json, SerializationContext context) {
                json.writeString("indigo");
            }
        }));
    }
}
