package io.protean.internal.delivery.deadletter;

import static java.util.Objects.requireNonNullElse;

import io.protean.DeadLetters;
import io.protean.exception.InvalidDataException;
import io.protean.internal.model.MessageType;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Sorts dead letters by cause and by type, with one page of them in memory at a time. */
record LetterGroups(DeadLetterStore store) {

    private static final int PAGE = 1000;
    private static final int MOST_GROUPS = 1000;
    private static final int LONGEST_CAUSE = 300;

    /** A class's name is kept, digits and all. */
    private static final Pattern VARYING = Pattern.compile(
            "(?<type>\\b(?:[a-z]\\w*+\\.)++[A-Z][\\w$]*+)|\"[^\"]*+\"|(?<!\\w)'[^']*+'|(?<![\\w-])(?=[\\w-]*\\d)[\\w-]++");

    private record Key(String subscription, String cause) {}

    private record Group(String subscription, String cause, List<String> types, long count, long waiting, long oldestId)
            implements DeadLetters.Cause {

        Group plus(Group later) {
            SortedSet<String> all = new TreeSet<>(types);
            all.addAll(later.types);
            return new Group(
                    subscription, cause, List.copyOf(all), count + later.count, waiting + later.waiting, oldestId);
        }
    }

    /** Takes out of a failure's first line what differs from one message to the next. */
    static String causeOf(String headline) {
        String cause = VARYING.matcher(headline)
                .replaceAll(found -> found.group(1) == null ? "#" : Matcher.quoteReplacement(found.group()));
        return cause.length() <= LONGEST_CAUSE ? cause : cause.substring(0, LONGEST_CAUSE) + "...";
    }

    /** Past a thousand groups, further letters are grouped by their exception's class alone. */
    List<DeadLetters.Cause> causes(@Nullable String subscription) {
        Map<Key, Group> groups = new LinkedHashMap<>();
        forEach(subscription, letter -> {
            Key exact = new Key(letter.subscription(), causeOf(letter.cause()));
            Key key = groups.size() < MOST_GROUPS || groups.containsKey(exact)
                    ? exact
                    : new Key(letter.subscription(), exact.cause().split(":", 2)[0]);
            long waiting = requireNonNullElse(letter.waiting(), 0L);
            groups.merge(
                    key,
                    new Group(key.subscription(), key.cause(), List.of(letter.type()), 1, waiting, letter.id()),
                    Group::plus);
        });
        return groups.values().stream()
                .sorted(Comparator.comparingLong(Group::count).reversed())
                .map(DeadLetters.Cause.class::cast)
                .toList();
    }

    /**
     * Returns the ids of the letters that fit, oldest first. What is null does not narrow the choice. A cause that is a group's
     * stands for that group alone, though it may be part of another's.
     */
    List<Long> idsOf(@Nullable String subscription, @Nullable String cause, @Nullable String type) {
        if ((cause != null && cause.isBlank()) || (type != null && type.isBlank())) {
            throw new InvalidDataException("The cause or the type to choose dead letters by is blank. Name one.");
        }
        List<Long> inGroup = new ArrayList<>();
        List<Long> mentioning = new ArrayList<>();
        forEach(subscription, letter -> {
            if (type != null && !isOfType(letter, type)) {
                return;
            }
            if (cause == null || causeOf(letter.cause()).equals(cause)) {
                inGroup.add(letter.id());
            } else if (letter.cause().contains(cause)) {
                mentioning.add(letter.id());
            }
        });
        return inGroup.isEmpty() ? mentioning : inGroup;
    }

    private static boolean isOfType(StoredLetter letter, String type) {
        String name = MessageType.withoutVersion(letter.type());
        return letter.type().equals(type) || name.equals(type) || name.endsWith("." + type);
    }

    private void forEach(@Nullable String subscription, Consumer<StoredLetter> action) {
        DeadLetterStore.Selection selection = DeadLetterStore.Selection.of(subscription);
        List<StoredLetter> page = store.headlines(selection, 0, PAGE);
        while (!page.isEmpty()) {
            page.forEach(action);
            page = page.size() < PAGE
                    ? List.of()
                    : store.headlines(selection, page.get(PAGE - 1).id(), PAGE);
        }
    }
}
