package io.protean.internal.support.context;

import static java.util.Objects.requireNonNull;

import io.protean.exception.InvalidDataException;
import io.protean.internal.support.text.StorableText;
import org.jspecify.annotations.Nullable;

/** What a tenant's id may be, and how it becomes part of a stored name. */
public final class Tenants {

    /** Stands for every tenant while a projection is emptied. No application can name it. */
    public static final String ALL = "\0all";

    private static final int MAX_LENGTH = 100;

    private Tenants() {}

    public static boolean isValid(String tenant) {
        return !tenant.isBlank()
                && tenant.length() <= MAX_LENGTH
                && StorableText.printable(tenant).equals(tenant);
    }

    public static String checked(String tenant) {
        if (!isValid(requireNonNull(tenant, "tenant"))) {
            throw new InvalidDataException(
                    "tenant",
                    "must have 1 to " + MAX_LENGTH + " characters, not only spaces, and no control character");
        }
        return tenant;
    }

    /**
     * Returns the name under which a tenant's stream is stored, which with no tenant is the stream's own. No category starts with
     * the sign, and the tenant has no slash left, so no two pairs give one name. It is stored, and must never change.
     */
    public static String qualify(@Nullable String tenant, String stream) {
        return tenant == null ? stream : "@" + tenant.replace("%", "%25").replace("/", "%2F") + "/" + stream;
    }

    /** Takes the tenant off a stream's stored name. */
    public static String unqualified(String stored) {
        return stored.startsWith("@") ? stored.substring(stored.indexOf('/') + 1) : stored;
    }

    /** The category of a stream, whose name may have a tenant. */
    public static String categoryOf(String stored) {
        return unqualified(stored).split("-", 2)[0];
    }

    /** The tenant in a name that {@link #qualify} has made. */
    public static @Nullable String tenantIn(String stored) {
        return stored.startsWith("@")
                ? stored.substring(1, stored.indexOf('/')).replace("%2F", "/").replace("%25", "%")
                : null;
    }
}
