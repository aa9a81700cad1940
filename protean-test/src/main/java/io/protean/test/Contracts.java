package io.protean.test;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.protean.exception.ObjectNotFoundException;
import io.protean.internal.compatibility.Change;
import io.protean.internal.compatibility.IrDiff;
import io.protean.internal.compatibility.Policy;
import io.protean.internal.contract.Ir;
import io.protean.internal.contract.Version;
import io.protean.internal.support.text.StorableText;
import io.protean.internal.workspace.Config;
import io.protean.internal.workspace.OutputFile;
import io.protean.internal.workspace.Workspace;
import io.protean.spring.internal.wiring.BuildVersion;
import io.protean.spring.internal.wiring.Inspection;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.slf4j.LoggerFactory;
import org.springframework.boot.context.config.ConfigDataEnvironmentPostProcessor;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.StandardEnvironment;
import org.springframework.core.io.ResourceLoader;

/** Stops a build that would break what is stored, or what other services read. It starts no context and no server. */
public final class Contracts {
    private static final String UPDATE = "protean.test.update-ir";
    private static final String BASE = "protean.test.ir-base";
    private static final StackWalker CALLERS = StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE);

    private final Workspace workspace;
    private final ConfigurableEnvironment environment = new StandardEnvironment();
    private final ResourceLoader resources;

    private Contracts(Class<?> application, Path directory, Class<?> test) {
        this.workspace = new Workspace(directory);
        this.resources = new ProductionResources(application, test);
        ConfigDataEnvironmentPostProcessor.applyTo(environment, resources, null);
    }

    /**
     * Fails if the domain has a breaking change, or if {@code .protean/ir.json} is not up to date. It follows
     * {@code .protean/config.toml}, and sees neither the classes nor the resources of the tests.
     *
     * <p>Changes are judged against the stored file, and against its version in git's {@code HEAD} if there is one.
     * Two system properties, or the matching environment variables, change that:
     *
     * <ul>
     *   <li>{@code protean.test.ir-base} names another commit, which must then exist
     *   <li>{@code protean.test.update-ir=true} writes the file, unless a change breaks
     * </ul>
     *
     * @param application the {@code @SpringBootApplication} class
     */
    public static void verify(Class<?> application) {
        new Contracts(application, Path.of(Workspace.DEFAULT_DIRECTORY), CALLERS.getCallerClass()).check(application);
    }

    /** As {@link #verify(Class)}, with another directory in place of {@code .protean}. */
    public static void verify(Class<?> application, Path directory) {
        new Contracts(application, directory, CALLERS.getCallerClass()).check(application);
    }

    private void check(Class<?> application) {
        Config config = workspace.config();
        Ir live = new Inspection(List.of(application), environment, resources).ir();
        Optional<Ir> stored = workspace.storedIr();
        if (config.strictness() != Config.Strictness.OFF) {
            checkCompatibility(Stream.concat(stored.stream(), committed().stream()), live, config);
        }
        if (stored.filter(ir -> Workspace.isFresh(ir, live)).isPresent()) {
            return;
        }
        if (environment.getProperty(UPDATE, Boolean.class, false)) {
            OutputFile.write(workspace.irFile(), live.canonicalText());
        } else if (config.checksStaleness()) {
            throw new AssertionError(workspace.irFile() + (stored.isEmpty() ? " does not exist" : " is stale")
                    + ". Run this test with -D" + UPDATE
                    + "=true, or with PROTEAN_TEST_UPDATE_IR=true in the environment, and commit the file.");
        }
    }

    private void checkCompatibility(Stream<Ir> baselines, Ir live, Config config) {
        Policy policy = workspace.policy(() -> BuildVersion.of(environment, requireNonNull(resources.getClassLoader()))
                .flatMap(Version::parse));
        String breaking = baselines
                .flatMap(baseline -> IrDiff.between(baseline, live, policy).stream())
                .filter(Change::breaks)
                .distinct()
                .flatMap(change -> change.lines().stream())
                .map(StorableText::printable)
                .collect(Collectors.joining("\n"));
        if (!breaking.isEmpty() && config.strictness() == Config.Strictness.STRICT) {
            throw new AssertionError("The domain has breaking changes:\n" + breaking);
        } else if (!breaking.isEmpty()) {
            LoggerFactory.getLogger(Contracts.class).warn("The domain has breaking changes:\n{}", breaking);
        }
    }

    private Optional<Ir> committed() {
        String base = environment.getProperty(BASE);
        try {
            return Optional.of(workspace.irAt(requireNonNullElse(base, "HEAD")));
        } catch (ObjectNotFoundException notInGit) {
            if (base != null) {
                throw notInGit;
            }
            return Optional.empty();
        }
    }
}
