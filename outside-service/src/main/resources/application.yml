spring:
  application:
    name: cinema
  jpa:
    open-in-view: false
    hibernate:
      ddl-auto: validate
