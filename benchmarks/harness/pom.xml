<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.protean</groupId>
    <artifactId>protean-benchmarks</artifactId>
    <version>0.1.0-SNAPSHOT</version>
  </parent>

  <artifactId>benchmark-harness</artifactId>
  <name>Benchmark: harness</name>
  <description>Starts the servers, runs each trial in a fresh JVM, and reports.</description>

  <dependencies>
    <dependency>
      <groupId>io.protean</groupId>
      <artifactId>protean-test</artifactId>
    </dependency>
    <dependency>
      <groupId>org.springframework</groupId>
      <artifactId>spring-jdbc</artifactId>
    </dependency>
    <dependency>
      <groupId>org.apache.kafka</groupId>
      <artifactId>kafka_2.13</artifactId>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-nop</artifactId>
      <scope>runtime</scope>
    </dependency>
  </dependencies>

  <properties>
    <!-- full, short, smoke or extended -->
    <benchmark>full</benchmark>
    <!-- The names of the trials to run, with commas between them. Empty for all. -->
    <benchmark.only/>
    <!-- Phases to run in place of each trial's own, with commas between them. -->
    <benchmark.phases/>
    <!-- Further options for each contender's JVM, with spaces between them. -->
    <benchmark.options/>
    <benchmark.rounds/>
    <benchmark.profile>false</benchmark.profile>
    <!-- The profile skips the product's tests, and not these. -->
    <maven.test.skip>false</maven.test.skip>
  </properties>

  <build>
    <plugins>
      <plugin>
        <groupId>org.codehaus.mojo</groupId>
        <artifactId>exec-maven-plugin</artifactId>
        <version>3.6.4</version>
        <executions>
          <execution>
            <phase>integration-test</phase>
            <goals>
              <goal>exec</goal>
            </goals>
            <configuration>
              <executable>${java.home}/bin/java</executable>
              <arguments>
                <argument>-Xmx128m</argument>
                <argument>-Dbenchmark=${benchmark}</argument>
                <argument>-Dbenchmark.only=${benchmark.only}</argument>
                <argument>-Dbenchmark.phases=${benchmark.phases}</argument>
                <argument>-Dbenchmark.options=${benchmark.options}</argument>
                <argument>-Dbenchmark.rounds=${benchmark.rounds}</argument>
                <argument>-Dbenchmark.profile=${benchmark.profile}</argument>
                <argument>-classpath</argument>
                <classpath/>
                <argument>io.protean.benchmark.harness.Benchmark</argument>
                <argument>${project.basedir}/..</argument>
              </arguments>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
