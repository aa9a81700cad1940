package io.protean.internal.erasure;

import io.protean.internal.erasure.ErasureRequests.Pending;
import io.protean.internal.erasure.marks.MarkedType;
import io.protean.internal.support.text.StorableText;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** The subjects of one pass, and what the pass has found of each request's. */
final class Findings {

    private static final Pattern UUID_TEXT = Pattern.compile("\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}");
    private static final int MOST_LEFT_OVER = 50;
    private static final String UNDER_NO_TENANT =
            "There is personal data under the same id with no tenant. If that is the same person, run:"
                    + " protean forget ID --protean.tenancy.required=false";

    private final Map<String, List<Pending>> bySubject = new HashMap<>();
    private final Map<UUID, Long> rewritten = new HashMap<>();
    private final Map<UUID, Set<String>> leftOver = new HashMap<>();

    Findings(List<Pending> requests) {
        requests.forEach(request -> request.subjects()
                .forEach(subject -> bySubject
                        .computeIfAbsent(normalized(subject), first -> new ArrayList<>())
                        .add(request)));
    }

    /** An operator may have a UUID in capitals. */
    static String normalized(String id) {
        return id.length() == 36 && UUID_TEXT.matcher(id).matches() ? id.toLowerCase(Locale.ROOT) : id;
    }

    /** Starts the look at one copy. */
    Search in(@Nullable String tenant) {
        return new Search(tenant);
    }

    void leave(UUID request, String what) {
        Set<String> known = leftOver.computeIfAbsent(request, first -> new LinkedHashSet<>());
        if (known.size() < MOST_LEFT_OVER) {
            known.add(StorableText.printable(what));
        }
    }

    /** For something that might be anybody's. */
    void leaveForAll(String what) {
        bySubject.values().stream()
                .flatMap(List::stream)
                .map(Pending::id)
                .distinct()
                .forEach(id -> leave(id, what));
    }

    /** Stores what is new. */
    void saveTo(ErasureRequests requests) {
        for (UUID id : Stream.concat(rewritten.keySet().stream(), leftOver.keySet().stream())
                .distinct()
                .toList()) {
            requests.addFindings(id, rewritten.getOrDefault(id, 0L), leftOver.getOrDefault(id, Set.of()));
            rewritten.remove(id);
            leftOver.remove(id);
        }
    }

    /** Tells whether ids in one copy are subjects, and remembers the requests that they belong to. */
    final class Search {
        private final @Nullable String tenant;
        private final Set<UUID> concerned = new HashSet<>();

        private Search(@Nullable String tenant) {
            this.tenant = tenant;
        }

        /** The last parameter gives the ids that a mark with no subject stands for. */
        JsonNode erase(MarkedType type, JsonNode json, Supplier<List<String>> defaultIds) {
            Map<UUID, Set<String>> elsewhere = new HashMap<>();
            JsonNode erased = erase(type, json, defaultIds, id -> isSubject(id, type, defaultIds, elsewhere));
            elsewhere.forEach((request, ids) -> {
                if (!erase(type, erased, defaultIds, ids::contains).equals(erased)) {
                    leave(
                            request,
                            tenant == null
                                    ? UNDER_NO_TENANT
                                    : "The tenant " + tenant + " has personal data under the same id."
                                            + " If that is the same person, ask again for that tenant.");
                }
            });
            return erased;
        }

        /** Whether one of these aggregates is a subject. */
        boolean isAbout(MarkedType type, List<String> aggregateIds) {
            return aggregateIds.stream().anyMatch(id -> isSubject(id, type, () -> aggregateIds, new HashMap<>()));
        }

        private static JsonNode erase(
                MarkedType type, JsonNode json, Supplier<List<String>> defaultIds, Predicate<String> isSubject) {
            return type.erase(json, isSubject, () -> defaultIds.get().stream().anyMatch(isSubject));
        }

        /**
         * Two tenants may use one id for two people, unless it is that of an aggregate which they have in common. Between a tenant
         * and none, it may be either, so the last parameter gets those requests.
         */
        private boolean isSubject(
                String id, MarkedType type, Supplier<List<String>> defaultIds, Map<UUID, Set<String>> elsewhere) {
            boolean found = false;
            for (Pending request : bySubject.getOrDefault(normalized(id), List.of())) {
                if (Objects.equals(request.tenant(), tenant)
                        || (type.isOfSharedAggregate() && defaultIds.get().contains(id))) {
                    concerned.add(request.id());
                    found = true;
                } else if (request.tenant() == null || tenant == null) {
                    elsewhere
                            .computeIfAbsent(request.id(), first -> new HashSet<>())
                            .add(id);
                }
            }
            return found;
        }

        /** For a value that may or may not be an id. */
        boolean names(String value) {
            return concern(bySubject.getOrDefault(normalized(value), List.of()), true);
        }

        /** Whether a text has a subject's id as a word of its own. */
        boolean mentions(String text, boolean tenantIsKnown) {
            String lower = text.toLowerCase(Locale.ROOT);
            boolean found = false;
            for (Map.Entry<String, List<Pending>> subject : bySubject.entrySet()) {
                found |= hasWord(lower, subject.getKey().toLowerCase(Locale.ROOT))
                        && concern(subject.getValue(), tenantIsKnown);
            }
            return found;
        }

        boolean hasFoundAny() {
            return !concerned.isEmpty();
        }

        void countAsRewritten() {
            concerned.forEach(id -> rewritten.merge(id, 1L, Long::sum));
        }

        void leaveOver(String what) {
            concerned.forEach(id -> leave(id, what));
        }

        private boolean concern(List<Pending> requests, boolean tenantIsKnown) {
            List<UUID> ids = requests.stream()
                    .filter(request -> !tenantIsKnown || Objects.equals(request.tenant(), tenant))
                    .map(Pending::id)
                    .toList();
            concerned.addAll(ids);
            return !ids.isEmpty();
        }
    }

    private static boolean hasWord(String text, String word) {
        for (int at = text.indexOf(word); at >= 0; at = text.indexOf(word, at + 1)) {
            int end = at + word.length();
            if ((at == 0 || !Character.isLetterOrDigit(text.charAt(at - 1)))
                    && (end == text.length() || !Character.isLetterOrDigit(text.charAt(end)))) {
                return true;
            }
        }
        return false;
    }
}
