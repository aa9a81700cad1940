package io.protean.internal.docs;

import io.protean.internal.contract.ElementType;
import io.protean.internal.contract.Ir;
import io.protean.internal.contract.IrElement;
import io.protean.internal.support.text.StorableText;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** A domain's reference as one page. */
public final class Markdown {
    private final Diagrams diagrams;
    private final List<String> blocks = new ArrayList<>();

    private Markdown(Ir ir) {
        this.diagrams = new Diagrams(ir);
    }

    public static String of(Ir ir) {
        Markdown page = new Markdown(ir);
        page.blocks.add("# " + text(ir.domainName()));
        page.diagram(page.diagrams.overview());
        for (IrElement aggregate : ir.elements(ElementType.AGGREGATE)) {
            page.heading(
                    aggregate,
                    (aggregate.option("is_event_sourced").asBoolean(false) ? "An event-sourced" : "An")
                            + " aggregate on the stream "
                            + text(aggregate.option("stream_category").asString("")) + ".");
            page.diagram(page.diagrams.flowOf(aggregate));
            page.messages(aggregate, ElementType.COMMAND, "Command");
            page.messages(aggregate, ElementType.EVENT, "Event");
        }
        for (IrElement projection : ir.elements(ElementType.PROJECTION)) {
            page.heading(projection, "A projection.");
            page.messages(projection, ElementType.QUERY, "Query");
        }
        return String.join("\n\n", page.blocks) + "\n";
    }

    static boolean isList(JsonNode field) {
        return field.path("kind").asString("").matches("list|value_object_list|has_many");
    }

    static String typeOf(JsonNode field) {
        String named = Stream.of("target", "java_type", "content_type", "type")
                .map(key -> field.path(key).asString(""))
                .filter(name -> !name.isEmpty())
                .findFirst()
                .orElse("any");
        if (isList(field)) {
            return (field.hasNonNull("items") ? typeOf(field.get("items")) : IrElement.simpleName(named)) + "[]";
        }
        return IrElement.simpleName(named.replaceFirst("<.*", ""));
    }

    private void heading(IrElement root, String summary) {
        blocks.add("## " + text(root.name()));
        blocks.add((summary + " " + text(root.node().path("description").asString(""))).strip());
        diagram(diagrams.structureOf(root));
    }

    private void diagram(List<String> lines) {
        blocks.add("```mermaid\n" + String.join("\n", lines) + "\n```");
    }

    private void messages(IrElement root, ElementType type, String heading) {
        List<String> rows =
                diagrams.membersOf(root, type).stream().map(this::rowOf).toList();
        if (!rows.isEmpty()) {
            blocks.add("| " + heading + " | Fields, with the required ones in bold | Handled by |\n|---|---|---|\n"
                    + String.join("\n", rows));
        }
    }

    private String rowOf(IrElement message) {
        String marks = (message.is("published") ? " (published)" : "")
                + (message.node().hasNonNull("deprecated") ? " (deprecated)" : "");
        String fields = message.fields()
                .propertyStream()
                .map(field -> {
                    String bold = field.getValue().path("required").asBoolean(false) ? "**" : "";
                    return bold + text(field.getKey()) + bold + ": " + text(typeOf(field.getValue()));
                })
                .collect(Collectors.joining(", "));
        String handlers = diagrams.handlersOf(message).stream()
                .map(handler -> text(handler.name()))
                .collect(Collectors.joining(", "));
        return "| " + text(message.typeString()) + marks + " | " + fields + " | " + handlers + " |";
    }

    /** Keeps a name or a description from being read as Markdown or as HTML. */
    private static String text(String value) {
        return StorableText.printable(value.replaceAll("\\s+", " ")).replaceAll("[\\\\`*_\\[\\]<>|&~$#]", "\\\\$0");
    }
}
