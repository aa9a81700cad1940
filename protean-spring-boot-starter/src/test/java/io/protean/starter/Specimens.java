package io.protean.starter;

import com.example.specimens.SpecimensApplication;
import io.protean.spi.DatabaseProvider;
import io.protean.spi.DatabaseSettings;
import io.protean.spi.ProviderFactory;
import io.protean.test.internal.specimen.Listing;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.springframework.jdbc.core.simple.JdbcClient;

/** Starts the application of the conformance suites' specimens. */
final class Specimens {
    private Specimens() {}

    static App start(Map<String, String> servers, String... settings) {
        Stream<String> defaults = Stream.of(
                "protean.domain.packages=" + Listing.class.getPackageName(),
                "spring.flyway.enabled=false",
                "spring.jpa.hibernate.ddl-auto=create",
                "protean.server.enabled=false");
        return App.start(
                List.of(SpecimensApplication.class),
                servers,
                Stream.concat(defaults, Stream.of(settings)).toArray(String[]::new));
    }

    /** Most databases sort text by a language's rules, where the embedded one sorts by byte. */
    static void sortByLanguage(JdbcClient sql) {
        String collation = sql.sql(
                        "select collname from pg_collation where collname in ('und-x-icu', 'en_US.utf8') order by 1 desc limit 1")
                .query(String.class)
                .single();
        sql.sql(
                        "alter table conformance_listing alter id type text collate \"%1$s\", alter name type text collate \"%1$s\""
                                .formatted(collation))
                .update();
    }

    static ProviderFactory factoryOf(Function<DatabaseSettings, DatabaseProvider> create) {
        return new ProviderFactory() {
            @Override
            public String name() {
                return "tested";
            }

            @Override
            public DatabaseProvider create(DatabaseSettings settings) {
                return create.apply(settings);
            }
        };
    }
}
