package io.protean.benchmark.workload;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import org.springframework.boot.SpringApplication;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.env.Environment;
import org.springframework.jdbc.core.JdbcTemplate;

/** The life of a contender's JVM: it starts, runs the phases that it is told to, and writes down their figures. */
public final class Trial {
    private Trial() {}

    /** A phase may be given as {@code prefix:name}, and its figures' names then start with the prefix. */
    public static void run(String[] arguments, Class<?>... application) throws Exception {
        SpringApplication spring = new SpringApplication(application);
        spring.addPrimarySources(List.of(Workload.class));
        try (ConfigurableApplicationContext context = spring.run(arguments)) {
            Map<String, Double> figures = new TreeMap<>(Map.of("startup_seconds", ThisProcess.uptimeSeconds()));
            Environment settings = context.getEnvironment();
            Path directory = Path.of(settings.getRequiredProperty("trial.directory"));
            for (String step : settings.getRequiredProperty("trial.phases", String[].class)) {
                int colon = step.indexOf(':');
                run(step.substring(colon + 1), context, directory)
                        .forEach((name, value) -> figures.put(step.substring(0, Math.max(0, colon)) + name, value));
            }
            Files.write(
                    directory.resolve("figures.properties"),
                    figures.entrySet().stream().map(Object::toString).toList());
        }
    }

    private static Map<String, Double> run(String name, ConfigurableApplicationContext context, Path directory)
            throws Exception {
        JdbcTemplate jdbc = context.getBean(JdbcTemplate.class);
        Phase phase = context.getBean(name, Phase.class);
        Map<String, Double> figures = context.getEnvironment().getProperty("trial.profile", Boolean.class, false)
                ? new Profile(jdbc, directory).around(name, phase)
                : phase.run();
        System.out.printf(Locale.ROOT, "%s ended after %.1f s%n", name, ThisProcess.uptimeSeconds());
        Callers callers = context.getBean(Callers.class);
        // A replica that only helps another has sent nothing to compare with.
        if (callers.sent() > 0) {
            callers.check(jdbc);
        }
        return figures;
    }
}
