package io.protean.test;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.Socket;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.Map;
import org.junit.jupiter.api.Test;

class TestServicesTest {

    @Test
    void serversAnswerUntilTheyAreClosed() throws Exception {
        Map<String, String> properties;
        try (TestServices services = TestServices.start()) {
            properties = services.propertiesForNewDatabase();
            try (Connection database = database(properties);
                    Socket redis = redis(properties)) {
                redis.getOutputStream().write("PING\r\n".getBytes(UTF_8));

                assertThat(database.isValid(5)).isTrue();
                assertThat(redis.getInputStream().readNBytes(5)).asString(UTF_8).isEqualTo("+PONG");
            }
        }

        assertThatThrownBy(() -> database(properties)).isInstanceOf(SQLException.class);
        assertThatThrownBy(() -> redis(properties)).isInstanceOf(IOException.class);
    }

    private static Connection database(Map<String, String> properties) throws SQLException {
        return DriverManager.getConnection(
                properties.get("spring.datasource.url"),
                properties.get("spring.datasource.username"),
                properties.get("spring.datasource.password"));
    }

    private static Socket redis(Map<String, String> properties) throws IOException {
        return new Socket(
                properties.get("spring.data.redis.host"), Integer.parseInt(properties.get("spring.data.redis.port")));
    }
}
