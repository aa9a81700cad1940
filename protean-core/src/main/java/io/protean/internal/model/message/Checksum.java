package io.protean.internal.model.message;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.math.BigDecimal;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Map;
import java.util.StringJoiner;
import java.util.TreeMap;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.io.NumberOutput;

/** The checksum that Python Protean sends: SHA-256 of the data as Python's {@code json.dumps} would sort and spell it. */
public final class Checksum {

    private static final Comparator<String> BY_CODE_POINT = (one, other) ->
            Arrays.compare(one.codePoints().toArray(), other.codePoints().toArray());

    private Checksum() {}

    public static String of(JsonParser data) {
        data.nextToken();
        return HexFormat.of().formatHex(sha256().digest(canonical(data).getBytes(UTF_8)));
    }

    public static MessageDigest sha256() {
        try {
            return MessageDigest.getInstance("SHA-256");
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }

    static String canonical(JsonParser json) {
        return switch (json.currentToken()) {
            case START_OBJECT -> object(json);
            case START_ARRAY -> array(json);
            case VALUE_STRING -> quoted(json.getString());
            case VALUE_NUMBER_FLOAT -> pythonFloat(Double.parseDouble(json.getString()));
            case VALUE_NUMBER_INT -> json.getBigIntegerValue().toString();
            default -> json.getString();
        };
    }

    private static String object(JsonParser json) {
        Map<String, String> members = new TreeMap<>(BY_CODE_POINT);
        for (String key = json.nextName(); key != null; key = json.nextName()) {
            json.nextToken();
            members.put(key, quoted(key) + ":" + canonical(json));
        }
        return "{" + String.join(",", members.values()) + "}";
    }

    private static String array(JsonParser json) {
        StringJoiner elements = new StringJoiner(",", "[", "]");
        while (json.nextToken() != JsonToken.END_ARRAY) {
            elements.add(canonical(json));
        }
        return elements.toString();
    }

    private static String quoted(String text) {
        StringBuilder quoted = new StringBuilder("\"");
        text.chars().forEach(unit -> {
            int shortEscape = "\"\\\b\f\n\r\t".indexOf(unit);
            if (shortEscape >= 0) {
                quoted.append('\\').append("\"\\bfnrt".charAt(shortEscape));
            } else if (unit < 0x20 || unit > 0x7e) {
                quoted.append("\\u").append(HexFormat.of().toHexDigits((char) unit));
            } else {
                quoted.append((char) unit);
            }
        });
        return quoted.append('"').toString();
    }

    private static String pythonFloat(double value) {
        if (value == 0 || Double.isInfinite(value)) {
            return Double.toString(value);
        }
        // Java 17's own Double.toString does not always find the shortest digits.
        BigDecimal shortest = new BigDecimal(NumberOutput.toString(value, true)).stripTrailingZeros();
        int exponent = shortest.precision() - shortest.scale() - 1;
        if (exponent >= -4 && exponent < 16) {
            return shortest.scale() > 0 ? shortest.toPlainString() : shortest.toPlainString() + ".0";
        }
        return shortest.movePointLeft(exponent).stripTrailingZeros().toPlainString()
                + String.format(Locale.ROOT, "e%+03d", exponent);
    }
}
