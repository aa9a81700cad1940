<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.protean</groupId>
    <artifactId>protean-benchmarks</artifactId>
    <version>0.1.0-SNAPSHOT</version>
  </parent>

  <artifactId>benchmark-protean-kafka</artifactId>
  <name>Benchmark: Protean with Kafka</name>
  <description>The workload with its events published to Kafka.</description>

  <dependencies>
    <dependency>
      <groupId>io.protean</groupId>
      <artifactId>benchmark-protean</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>io.protean</groupId>
      <artifactId>benchmark-consumer</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>io.protean</groupId>
      <artifactId>protean-kafka</artifactId>
    </dependency>
  </dependencies>
</project>
