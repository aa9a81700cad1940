package io.protean.starter;

import io.protean.Q;
import io.protean.spi.Lookup;
import io.protean.test.internal.specimen.Listing;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Listings and queries from a few awkward values, so that they often meet. */
record RandomListings(Random random) {
    private static final List<String> LETTERS =
            List.of("a", "A", "b", "é", "É", "ß", "ı", "I", "ς", "Σ", "%", "_", "!", "\\", "'", " ", "😀", "～");
    private static final List<String> ORDERED = List.of(
            "name",
            "stock",
            "rating",
            "price.amount",
            "price.currency",
            "grade",
            "listedAt",
            "availableFrom",
            "seller");
    private static final List<String> ALL =
            Stream.concat(ORDERED.stream(), Stream.of("featured", "price")).toList();

    Listing listing(int number) {
        Listing listing = new Listing(text() + number, maybe("name"), maybe("stock"));
        listing.rating = maybe("rating");
        listing.price = maybe("price");
        listing.grade = maybe("grade");
        listing.listedAt = maybe("listedAt");
        listing.availableFrom = maybe("availableFrom");
        listing.seller = maybe("seller");
        listing.featured = random.nextBoolean();
        return listing;
    }

    Q query() {
        Q query = condition(2);
        for (int keys = 1 + random.nextInt(2); keys > 0; keys--) {
            query = random.nextBoolean() ? query.orderBy(oneOf(ALL)) : query.orderByDescending(oneOf(ALL));
        }
        return random.nextBoolean() ? query : query.page(random.nextInt(3), 1 + random.nextInt(10));
    }

    private Q condition(int depth) {
        return switch (random.nextInt(depth == 0 ? 1 : 5)) {
            case 1 -> condition(depth - 1).and(condition(depth - 1));
            case 2 -> condition(depth - 1).or(condition(depth - 1));
            case 3 -> condition(depth - 1).not();
            default -> comparison();
        };
    }

    private Q comparison() {
        String any = oneOf(ALL);
        String ordered = oneOf(ORDERED);
        return switch (oneOf(List.of(Lookup.values()))) {
            case EXACT -> Q.where(any).exact(maybe(any));
            case IEXACT -> Q.where("name").iexact(text());
            case CONTAINS -> Q.where("name").contains(text());
            case ICONTAINS -> Q.where("name").icontains(text());
            case STARTS_WITH -> Q.where("name").startsWith(text());
            case ENDS_WITH -> Q.where("name").endsWith(text());
            case GT -> Q.where(ordered).gt(valueOf(ordered));
            case GTE -> Q.where(ordered).gte(valueOf(ordered));
            case LT -> Q.where(ordered).lt(valueOf(ordered));
            case LTE -> Q.where(ordered).lte(valueOf(ordered));
            case IN ->
                Q.where(any)
                        .in(Stream.generate(() -> this.<Object>maybe(any))
                                .limit(random.nextInt(4))
                                .toList());
            case IS_NULL -> Q.where(any).isNull();
        };
    }

    @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"})
    private <T> T maybe(String field) {
        return random.nextInt(5) == 0 ? null : (T) valueOf(field);
    }

    private Object valueOf(String field) {
        int small = random.nextInt(7) - 3;
        return switch (field) {
            case "name" -> text();
            case "stock" -> small * 4;
            case "rating" -> small / 10.0;
            case "price" -> new Listing.Price(maybe("price.amount"), maybe("price.currency"));
            case "price.amount" -> BigDecimal.valueOf(small * 50L, random.nextInt(3));
            case "price.currency" -> oneOf(List.of("EUR", "chf"));
            case "grade" -> oneOf(List.of(Listing.Grade.values()));
            case "listedAt" -> Instant.EPOCH.plusMillis(small * 500L).plusNanos(random.nextInt(3) * 400L);
            case "availableFrom" -> LocalDate.of(2030, 10, 1).plusDays(small);
            case "seller" -> new UUID(small, -small);
            default -> random.nextBoolean();
        };
    }

    private String text() {
        return Stream.generate(() -> oneOf(LETTERS)).limit(random.nextInt(3)).collect(Collectors.joining());
    }

    private <T> T oneOf(List<T> values) {
        return values.get(random.nextInt(values.size()));
    }
}
