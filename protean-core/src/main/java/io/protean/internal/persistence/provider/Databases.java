package io.protean.internal.persistence.provider;

import static java.util.Objects.requireNonNull;

import io.protean.exception.ConfigurationException;
import io.protean.internal.model.DomainModel;
import io.protean.internal.model.Problems;
import io.protean.internal.model.StoredType;
import io.protean.internal.model.TenantField;
import io.protean.internal.model.WiringException;
import io.protean.internal.persistence.repository.StateStore;
import io.protean.internal.persistence.unitofwork.TransactionProvider;
import io.protean.internal.support.reflect.Proxies;
import io.protean.spi.Capability;
import io.protean.spi.DatabaseModel;
import io.protean.spi.DatabaseProvider;
import io.protean.spi.ProviderFactory;
import io.protean.spi.Table;
import jakarta.persistence.GeneratedValue;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import tools.jackson.databind.json.JsonMapper;

/** Opens a domain's databases, and says which of them holds each type. */
public final class Databases implements AutoCloseable {
    private static final Logger logger = LoggerFactory.getLogger(Databases.class);

    private static final Pattern TABLE_NAME = Pattern.compile("[\\p{L}_][\\p{L}0-9_.]*");

    private final DomainModel model;
    private final Predicate<StoredType<?>> available;
    private final Problems problems = new Problems();
    private final Map<Class<?>, Placed<?>> placed = new HashMap<>();
    private final Deque<NamedDatabase> opened = new ConcurrentLinkedDeque<>();

    private record Placed<T>(RowMapping<T> table, NamedDatabase database) {}

    /**
     * Opens them all, or fails with every mistake and leaves none open.
     *
     * @param besideLog gives the log's own database as a provider, for the types that have a model, if it can be one
     */
    public Databases(
            DomainModel model,
            DatabaseSetup setup,
            Function<List<Table>, Optional<DatabaseProvider>> besideLog,
            JsonMapper mapper) {
        this.model = model;
        this.available = setup.available();
        Map<Class<?>, DatabaseModel<?>> models = modelsByType(setup.models());
        Map<String, List<RowMapping<?>>> tables = new TreeMap<>();
        List<RowMapping<?>> own = new ArrayList<>();
        setup.sections().keySet().forEach(name -> tables.put(name, new ArrayList<>()));
        for (StoredType<?> type : model.storedTypes().values()) {
            List<RowMapping<?>> home = tables.get(type.database());
            if (type.isEventSourced()) {
                continue;
            }
            if (home != null) {
                home.add(mappingOf(type, models, mapper));
            } else if (!type.database().equals(StoredType.DEFAULT_DATABASE) && !setup.restInMemory()) {
                checkNamed(type, tables.keySet(), problems);
            } else if (models.containsKey(type.type())) {
                own.add(mappingOf(type, models, mapper));
            }
        }
        try {
            besideLog
                    .apply(List.copyOf(own))
                    .ifPresent(provider -> place(own, new NamedDatabase(StoredType.DEFAULT_DATABASE, provider, true)));
            Map<String, ProviderFactory> factories =
                    tables.isEmpty() ? Map.of() : ProviderFactories.available(setup.factories());
            tables.forEach((name, mappings) -> open(
                    new SectionSettings(
                            name,
                            model.name().normalized(),
                            List.copyOf(mappings),
                            requireNonNull(setup.sections().get(name))),
                    mappings,
                    factories));
            problems.throwIfAny();
            placed.values().stream()
                    .filter(each -> setup.createTables()
                            && !each.database().sharesLog()
                            && each.database().has(Capability.SCHEMA_MANAGEMENT))
                    .forEach(each -> each.database().provider().create(each.table()));
        } catch (RuntimeException failure) {
            close();
            throw failure;
        }
    }

    /** Checks that a type's database is the default one, or has a section. */
    public static void checkNamed(StoredType<?> type, Set<String> sections, Problems problems) {
        if (!type.database().equals(StoredType.DEFAULT_DATABASE) && !sections.contains(type.database())) {
            problems.add(
                    type.type().getName() + " names the database '" + type.database()
                            + "', which is not among protean.databases " + sections,
                    "Set protean.databases." + type.database() + ".provider, or correct the name");
        }
    }

    /** Returns nothing for a type that the log's database stores in its own way. */
    @SuppressWarnings("unchecked")
    public <T> Optional<StateStore<T>> storeFor(StoredType<T> type, TransactionProvider transactions) {
        if (!available.test(type)) {
            return Optional.of((StateStore<T>) Proxies.implement(StateStore.class, "Missing", (method, arguments) -> {
                throw new ConfigurationException(
                        type.type().getName()
                                + " is not among this test's JPA entities, so its repository is outside the slice. Use @ProteanTest or @SpringBootTest.");
            }));
        }
        if (placed.containsKey(type.type()) && TenantField.of(type.type()).isPresent()) {
            throw new WiringException(
                    type.type().getName() + " has a @TenantId, which the database '" + type.database()
                            + "' would ignore, so that tenants would see each other's rows",
                    "Keep it in JPA, or remove the annotation and make the tenant part of its id");
        }
        return Optional.ofNullable((Placed<T>) placed.get(type.type()))
                .map(home -> new RowStore<>(home.table(), home.database(), transactions));
    }

    /** A check for each provider, by the name that readiness shows. */
    public Map<String, Runnable> checks() {
        return opened.stream()
                .collect(Collectors.toMap(database -> "database." + database.name(), database -> database::ping));
    }

    /** Closes each provider once, in reverse order. */
    @Override
    public void close() {
        for (NamedDatabase database = opened.poll(); database != null; database = opened.poll()) {
            try {
                database.provider().close();
            } catch (RuntimeException failure) {
                logger.warn("Could not close the database '{}'", database.name(), failure);
            }
        }
    }

    private void open(SectionSettings settings, List<RowMapping<?>> mappings, Map<String, ProviderFactory> factories) {
        String named = settings.get("provider").orElse("");
        ProviderFactory factory = factories.get(named);
        if (factory == null) {
            problems.add(
                    settings + ".provider is '" + named + "', and there is no such provider",
                    "Use one of " + factories.keySet() + ", or add the adapter and the library that it needs");
            return;
        }
        NamedDatabase database = new NamedDatabase(settings.name(), factory.create(settings), false);
        opened.push(database);
        settings.reportUnused(problems);
        if (!database.has(Capability.CRUD)) {
            problems.add("The provider " + named + " does not declare CRUD", "Use one that can store rows");
        }
        place(mappings, database);
        warnOfLimits(database, mappings);
    }

    private void place(List<RowMapping<?>> mappings, NamedDatabase database) {
        Set<String> names = new HashSet<>();
        for (RowMapping<?> table : mappings) {
            Class<?> type = table.type().type();
            placed.put(type, new Placed<>(table, database));
            if (!TABLE_NAME.matcher(table.name()).matches() || !names.add(table.name())) {
                problems.add(
                        "The table name '" + table.name() + "' of " + type.getName() + " is taken, or is no plain name",
                        "Give it a name of letters, digits, _ and . in a DatabaseModel");
            }
            if (table.type().idField().isAnnotationPresent(GeneratedValue.class)
                    || model.storedTypes().keySet().stream()
                            .anyMatch(other -> other != type && type.isAssignableFrom(other))) {
                problems.add(
                        type.getName() + " has a generated id or subclasses, which only JPA stores",
                        "Assign the id yourself and use one class, or keep it in the application's own database");
            }
        }
    }

    private static void warnOfLimits(NamedDatabase database, List<RowMapping<?>> mappings) {
        if (!mappings.isEmpty()) {
            logger.warn(
                    "The database '{}' commits apart from the message log. After a crash or a failure between the two commits, a change"
                            + " to {} may be stored without its events or applied twice, and an aggregate's events may arrive out of order.{}{}",
                    database.name(),
                    mappings.stream().map(table -> table.type().name()).toList(),
                    database.has(Capability.TRANSACTIONS)
                            ? ""
                            : " It has no transactions, so of several changes only some may be stored.",
                    database.has(Capability.OPTIMISTIC_LOCKING)
                            ? ""
                            : " It checks no versions, so of two simultaneous changes one may be lost.");
        }
    }

    private Map<Class<?>, DatabaseModel<?>> modelsByType(List<DatabaseModel<?>> models) {
        Map<Class<?>, DatabaseModel<?>> byType = new HashMap<>();
        for (DatabaseModel<?> each : models) {
            StoredType<?> type = model.storedTypes().get(each.type());
            if (type == null || type.isEventSourced() || byType.putIfAbsent(each.type(), each) != null) {
                problems.add(
                        "The DatabaseModel " + each.getClass().getName() + " for "
                                + each.type().getName() + " would have no effect",
                        "Keep one model for each state-stored aggregate or projection, and none for anything else");
            }
        }
        return byType;
    }

    @SuppressWarnings("unchecked")
    private static <T> RowMapping<T> mappingOf(
            StoredType<T> type, Map<Class<?>, DatabaseModel<?>> models, JsonMapper mapper) {
        return new RowMapping<>(type, (DatabaseModel<T>) models.get(type.type()), mapper);
    }
}
