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
  <!-- A placeholder, here and under scm, until the project has a public home. The profile sign refuses it. -->
  <url>https://protean.example/spring-boot</url>

  <licenses>
    <license>
      <name>Apache-2.0</name>
      <url>https://www.apache.org/licenses/LICENSE-2.0</url>
    </license>
  </licenses>

  <developers>
    <developer>
      <name>The contributors to Protean for Spring Boot</name>
    </developer>
  </developers>

  <scm>
    <connection>scm:git:https://protean.example/spring-boot.git</connection>
    <url>https://protean.example/spring-boot</url>
  </scm>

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
          <artifactId>maven-deploy-plugin</artifactId>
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

  <profiles>
    <profile>
      <id>release</id>
      <properties>
        <altDeploymentRepository>folder::file:${maven.multiModuleProjectDirectory}/target/release</altDeploymentRepository>
      </properties>
    </profile>
    <profile>
      <id>sign</id>
      <build>
        <plugins>
          <plugin>
            <artifactId>maven-enforcer-plugin</artifactId>
            <version>3.6.3</version>
            <executions>
              <execution>
                <goals>
                  <goal>enforce</goal>
                </goals>
                <configuration>
                  <rules>
                    <requireReleaseVersion/>
                    <requireProperty>
                      <property>project.url</property>
                      <regex>(?!.*protean\.example).+</regex>
                      <regexMessage>The project's address is a placeholder. Set url and scm in pom.xml and in protean-bom/pom.xml.</regexMessage>
                    </requireProperty>
                  </rules>
                </configuration>
              </execution>
            </executions>
          </plugin>
          <plugin>
            <artifactId>maven-gpg-plugin</artifactId>
            <version>3.2.8</version>
            <executions>
              <execution>
                <goals>
                  <goal>sign</goal>
                </goals>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
