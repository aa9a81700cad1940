package io.protean.internal.delivery.control;

import io.protean.internal.model.message.ForeignReader;
import io.protean.internal.model.message.MessageMappers;
import io.protean.internal.model.message.MessageMetadata;
import io.protean.internal.model.message.MessageReader;
import io.protean.internal.support.text.StorableText;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.json.JsonMapper;

/** What a held message's bytes say that it is. It needs no class of the application, so the command line can read it too. */
public record Label(String type, String aggregate, @Nullable String tenant) {

    static final Label UNREADABLE = new Label("unreadable", "", null);

    private static final JsonMapper MAPPER = MessageMappers.create(builder -> {});
    private static final ForeignReader READER = new ForeignReader(MAPPER, new MessageReader(MAPPER));

    static Label of(byte[] body) {
        try {
            MessageMetadata message = READER.read(body, "").metadata();
            return new Label(
                    StorableText.printable(message.type()), StorableText.printable(message.stream()), message.tenant());
        } catch (RuntimeException unreadable) {
            return UNREADABLE;
        }
    }
}
