<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <!-- It has no parent, whose versions of Spring Boot and of other libraries it would pass on. -->
  <groupId>io.protean</groupId>
  <artifactId>protean-bom</artifactId>
  <version>0.1.0-SNAPSHOT</version>
  <packaging>pom</packaging>
  <name>Protean BOM</name>
  <description>The versions of Protean's modules, and of nothing else.</description>

  <licenses>
    <license>
      <name>Apache-2.0</name>
      <url>https://www.apache.org/licenses/LICENSE-2.0</url>
    </license>
  </licenses>

  <dependencyManagement>
    <dependencies>
      <dependency>
        <groupId>io.protean</groupId>
        <artifactId>protean-core</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.protean</groupId>
        <artifactId>protean-spring-data</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.protean</groupId>
        <artifactId>protean-spring-boot-autoconfigure</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.protean</groupId>
        <artifactId>protean-spring-actuator</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.protean</groupId>
        <artifactId>protean-cli</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.protean</groupId>
        <artifactId>protean-spring-boot-starter</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.protean</groupId>
        <artifactId>protean-test</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.protean</groupId>
        <artifactId>protean-kafka</artifactId>
        <version>${project.version}</version>
      </dependency>
    </dependencies>
  </dependencyManagement>

  <build>
    <pluginManagement>
      <plugins>
        <plugin>
          <artifactId>maven-install-plugin</artifactId>
          <version>3.2.0</version>
        </plugin>
        <plugin>
          <groupId>com.diffplug.spotless</groupId>
          <artifactId>spotless-maven-plugin</artifactId>
          <version>3.11.0</version>
        </plugin>
      </plugins>
    </pluginManagement>
  </build>
</project>
