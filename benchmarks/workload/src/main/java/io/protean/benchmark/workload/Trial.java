package io.protean.benchmark.workload;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.springframework.boot.SpringApplication;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.env.Environment;
import org.springframework.jdbc.core.JdbcTemplate;

/** The life of a contender's JVM: it starts, runs the phases that it is told to, and writes down their figures. */
public final class Trial {
    private static final String RESTART = "restart=";

    private final String[] arguments;
    private final Class<?>[] application;

    /** These three outlive a restart, as the read model does. */
    private final Ledger ledger = new Ledger();

    private final Commits commits = new Commits();
    private final Arrivals arrivals = new Arrivals(commits);

    private Trial(String[] arguments, Class<?>[] application) {
        this.arguments = arguments;
        this.application = application;
    }

    /**
     * A phase may be given as {@code prefix:name}, and its figures' names then start with the prefix. The step
     * {@code restart=name} starts the application anew under that Spring profile, which spares a variant most of a warm-up.
     */
    public static void run(String[] arguments, Class<?>... application) throws Exception {
        new Trial(arguments, application).runSteps();
    }

    private void runSteps() throws Exception {
        ConfigurableApplicationContext context = start();
        try {
            List<String> figures = new ArrayList<>(List.of("startup_seconds=" + ThisProcess.uptimeSeconds()));
            Environment settings = context.getEnvironment();
            Path directory = Path.of(settings.getRequiredProperty("trial.directory"));
            for (String step : settings.getRequiredProperty("trial.phases", String[].class)) {
                if (step.startsWith(RESTART)) {
                    context.close();
                    context = start(step.substring(RESTART.length()));
                } else {
                    int colon = step.indexOf(':');
                    String prefix = step.substring(0, Math.max(0, colon));
                    runPhase(prefix, step.substring(colon + 1), context, directory)
                            .forEach((name, value) -> figures.add(prefix + name + "=" + value));
                }
                System.out.printf(Locale.ROOT, "%s ended after %.1f s%n", step, ThisProcess.uptimeSeconds());
            }
            Files.write(directory.resolve("figures.txt"), figures);
        } finally {
            context.close();
        }
    }

    private ConfigurableApplicationContext start(String... profiles) {
        SpringApplication spring = new SpringApplication(application);
        spring.addPrimarySources(List.of(Workload.class));
        spring.setAdditionalProfiles(profiles);
        spring.addInitializers(context -> {
            context.getBeanFactory().registerSingleton("ledger", ledger);
            context.getBeanFactory().registerSingleton("commits", commits);
            context.getBeanFactory().registerSingleton("arrivals", arrivals);
        });
        return spring.run(arguments);
    }

    private Map<String, Double> runPhase(
            String prefix, String name, ConfigurableApplicationContext context, Path directory) throws Exception {
        JdbcTemplate jdbc = context.getBean(JdbcTemplate.class);
        Phase phase = context.getBean(name, Phase.class);
        Map<String, Double> figures = context.getEnvironment().getProperty("trial.profile", Boolean.class, false)
                ? new Profile(jdbc, directory).around(prefix + name, phase)
                : phase.run();
        if (!arrivals.isEmpty()) {
            ledger.check(arrivals.totals());
        } else if (ledger.sent() > 0) {
            // A replica that only helps another has nothing to compare with.
            ledger.check(jdbc);
        }
        return figures;
    }
}
