package io.protean.internal.jpa;

import io.protean.internal.model.TenantField;
import io.protean.internal.model.WiringException;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Locale;
import java.util.UUID;
import org.hibernate.boot.Metadata;
import org.hibernate.engine.jdbc.connections.spi.JdbcConnectionAccess;
import org.hibernate.mapping.BasicValue;
import org.hibernate.mapping.Column;
import org.hibernate.mapping.PersistentClass;
import org.hibernate.mapping.SimpleValue;
import org.hibernate.mapping.Table;
import org.hibernate.mapping.Value;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.util.ClassUtils;

/** Makes it safe for two tenants to use one id, which Hibernate takes to be a row's whole key, or refuses the mapping. */
record RepeatedIds(Metadata mappings, JdbcConnectionAccess connections) {

    private static final Logger logger = LoggerFactory.getLogger(RepeatedIds.class);

    /** Versions without this class update and delete by the id alone. */
    private static final boolean WRITES_BY_TENANT = ClassUtils.isPresent(
            "org.hibernate.engine.internal.TenantIdHelper", PersistentClass.class.getClassLoader());

    void guard(PersistentClass entity, TenantField field) {
        if (!entity.hasProperty(field.field().getName()) || entity.getIdentifierProperty() == null) {
            return;
        }
        Value tenant = entity.getProperty(field.field().getName()).getValue();
        if (!WRITES_BY_TENANT && tenant instanceof BasicValue column) {
            column.setPartitionKey(true);
        }
        if (hasRowsElsewhere(entity)
                && hasChosenIds(entity)
                && isInPrimaryKey(tenant.getTable(), tenant.getColumns().get(0))) {
            throw new WiringException(
                    "The primary key of " + tenant.getTable().getName()
                            + " lets two tenants use one id, but Hibernate finds the rows of " + entity.getClassName()
                            + "'s collections and further tables by the id alone, so those tenants would share them",
                    "Make the id alone the primary key, or use UUIDs or generated ids");
        }
    }

    private boolean hasRowsElsewhere(PersistentClass entity) {
        return !entity.getJoinClosure().isEmpty()
                || entity.getTableClosure().stream().distinct().count() > 1
                || mappings.getCollectionBindings().stream()
                        .anyMatch(collection -> entity.getEntityName().equals(collection.getOwnerEntityName()));
    }

    private static boolean hasChosenIds(PersistentClass entity) {
        return entity.getIdentifier() instanceof SimpleValue id
                && id.getCustomIdGeneratorCreator().isAssigned()
                && id.getType().getReturnedClass() != UUID.class;
    }

    private boolean isInPrimaryKey(Table table, Column column) {
        try {
            Connection connection = connections.obtainConnection();
            try (ResultSet key = connection
                    .getMetaData()
                    .getPrimaryKeys(
                            null,
                            table.getSchema() == null ? connection.getSchema() : table.getSchema(),
                            table.isQuoted() ? table.getName() : table.getName().toLowerCase(Locale.ROOT))) {
                while (key.next()) {
                    if (key.getString("COLUMN_NAME").equalsIgnoreCase(column.getName())) {
                        return true;
                    }
                }
                return false;
            } finally {
                connections.releaseConnection(connection);
            }
        } catch (SQLException unreachable) {
            logger.warn(
                    "Could not check that the ids of {} are unique across tenants: {}",
                    table.getName(),
                    unreachable.toString());
            return false;
        }
    }
}
