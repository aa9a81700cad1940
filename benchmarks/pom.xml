<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.protean</groupId>
    <artifactId>protean-parent</artifactId>
    <version>0.1.0-SNAPSHOT</version>
  </parent>

  <artifactId>protean-benchmarks</artifactId>
  <packaging>pom</packaging>
  <name>Protean Benchmarks</name>
  <description>One module for each contender, so that none has another's libraries on its class path.</description>

  <modules>
    <module>workload</module>
    <module>floor</module>
    <module>protean</module>
    <module>tracing</module>
    <module>axon</module>
    <module>modulith</module>
    <module>consumer</module>
    <module>protean-kafka</module>
    <module>modulith-kafka</module>
    <module>harness</module>
  </modules>

  <properties>
    <maven.install.skip>true</maven.install.skip>
  </properties>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-dependency-plugin</artifactId>
        <version>3.11.0</version>
        <executions>
          <execution>
            <phase>package</phase>
            <goals>
              <goal>build-classpath</goal>
            </goals>
            <configuration>
              <includeScope>runtime</includeScope>
              <outputFile>${project.build.directory}/classpath.txt</outputFile>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
