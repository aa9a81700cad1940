spring:
  application:
    name: shop
  jpa:
    open-in-view: false
  jackson:
    deserialization:
      accept-float-as-int: false # A quantity of 1.5 is a mistake, not 1.
server:
  address: 127.0.0.1 # The shop has no login, so it is for this machine only.
management:
  endpoints:
    web:
      exposure:
        include: health,prometheus
protean:
  logging:
    format: auto
  server:
    priority-lanes:
      enabled: true
shop:
  payment-timeout: 15m
---
# A migration only writes. The replicas that are running handle its events.
spring:
  config:
    activate:
      on-profile: migration
  main:
    web-application-type: none
protean:
  server:
    enabled: false
