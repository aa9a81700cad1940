package com.example.parking

import io.protean.CommandOptions
import io.protean.Domain
import io.protean.DomainRepository
import io.protean.History
import io.protean.Q
import io.protean.exception.InvalidOperationException
import io.protean.test.TestEngine
import io.protean.test.WithRealServers
import java.time.Instant
import java.util.UUID
import org.assertj.core.api.Assertions.assertThat
import org.junit.jupiter.api.Test
import org.junit.jupiter.api.assertThrows
import org.springframework.beans.factory.annotation.Autowired
import org.springframework.boot.test.context.SpringBootTest
import org.springframework.boot.webmvc.test.autoconfigure.AutoConfigureMockMvc
import org.springframework.http.MediaType
import org.springframework.jdbc.core.JdbcTemplate
import org.springframework.test.web.servlet.MockMvc
import org.springframework.test.web.servlet.get
import org.springframework.test.web.servlet.post
import tools.jackson.databind.json.JsonMapper

@SpringBootTest
@AutoConfigureMockMvc
@WithRealServers
class ParkingTest
@Autowired
constructor(
    val http: MockMvc,
    val domain: Domain,
    val gateway: Garages,
    val convoys: Convoys,
    val garages: DomainRepository<Garage>,
    val tickets: DomainRepository<Ticket>,
    val history: History,
    val engine: TestEngine,
    val sql: JdbcTemplate,
) {
    private fun post(path: String, body: String) =
        http
            .post(path) {
                contentType = MediaType.APPLICATION_JSON
                content = body
            }
            .andReturn()
            .response

    @Test
    fun `a command reaches the read model`() {
        val garage = post("/garages", """{"slots": 3}""").contentAsString

        assertThat(post("/cars", """{"garage": "$garage", "plate": "a", "slots": 2}""").status).isEqualTo(200)
        assertThat(post("/cars", """{"garage": "$garage", "plate": "b", "slots": 2}""").status).isEqualTo(422)
        assertThat(post("/garages", """{"slots": 0}""").status).isEqualTo(400)
        engine.awaitIdle()

        http.get("/garages/$garage").andExpect { content { string("2") } }
    }

    @Test
    fun `an event comes back as it was raised, and a command is logged without its secret`() {
        val garage = gateway.open(OpenGarage(3))
        val car = ParkCar(garage, Plate("a"), Payment.Card("1234"), 2, true, listOf(Plate("t")), pin = "9876")

        gateway.park(car, CommandOptions.defaults().scheduledFor(Instant.now()))
        engine.awaitIdle()

        val past = history.of(Garage::class.java, garage).newestFirst()
        val parked = past.events().page(0, 1).items()[0]
        assertThat(parked.message()).isEqualTo(CarParked(garage, car.plate, car.payment, 2, true, car.trailers))
        assertThat(parked.data())
            .containsOnlyKeys("garage", "plate", "payment", "slots", "isElectric", "trailers", "note")
        assertThat(parked.data()["payment"]).isEqualTo(mapOf("@type" to "Card", "lastDigits" to "1234"))
        assertThat(parked.metadata().aggregateId()).isEqualTo(garage.value.toString())
        assertThat(past.commands().page(0, 1).items()[0].data())
            .containsEntry("pin", "[REDACTED]")
            .doesNotContainKey("reversedPin")
        assertThat(domain.dispatch<Occupancy>(FindOccupancy(garage)).paidByCard).isEqualTo(1)
    }

    @Test
    fun `a value class is an id everywhere`() {
        val once = CommandOptions.defaults().withIdempotencyKey(UUID.randomUUID().toString())
        val garage: GarageId = domain.process(OpenGarage(3), once)

        assertThat(domain.process<GarageId>(OpenGarage(3), once)).isEqualTo(garage)
        assertThat(garages.get(garage).freeSlots).isEqualTo(3)
        assertThat(garages.count(Q.where("id").`in`(listOf(garage)))).isEqualTo(1)
    }

    @Test
    fun `a default value stands in for a field that an older event lacks`() {
        tickets.add(Ticket(TicketNumber(7)).apply { extend(10) })
        assertThat(tickets.get(TicketNumber(7)).hours).isEqualTo(15)

        sql.update(
            "update protean_system.message_log set data = (data::jsonb - 'hours')::text where stream = ?",
            "parking::ticket-7",
        )

        // The cache does not notice an edit, and this read passes it by.
        assertThat(tickets.getAtVersion(TicketNumber(7), 1).hours).isEqualTo(3)
    }

    @Test
    fun `an object is an event`() {
        tickets.add(Ticket(TicketNumber(8)).apply { giveBack() })

        assertThat(tickets.get(TicketNumber(8)).hours).isZero()
    }

    @Test
    fun `a use case is one unit of work`() {
        val garage = gateway.open(OpenGarage(1))

        assertThrows<InvalidOperationException> { convoys.parkAll(garage, listOf(Plate("a"), Plate("b"))) }

        assertThat(garages.get(garage).freeSlots).isEqualTo(1)
    }

    @Test
    fun `the IR knows what is required and what has a default`() {
        val fields = JsonMapper.shared().readTree(domain.toIr()).findValue(CarParked::class.java.name)["fields"]

        assertThat(fields.propertyNames().filter { !fields[it].path("required").asBoolean(false) })
            .containsExactly("note")
        assertThat(fields.propertyNames().filter { fields[it].has("default") })
            .containsExactlyInAnyOrder("slots", "isElectric", "trailers", "note")
        assertThat(fields["garage"]["format"].asString()).isEqualTo("uuid")
        assertThat(fields["trailers"]["content_type"].asString()).isEqualTo("String")
        assertThat(fields["payment"]["variants"].propertyNames()).containsExactlyInAnyOrder("Card", "Cash")
    }
}
