<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
  xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>io.mendcast</groupId>
    <artifactId>mendcast</artifactId>
    <version>0.3.0</version>
  </parent>

  <artifactId>benchmarks</artifactId>
  <description>Benchmarks, the multi-host lab and its drills. Not shipped.</description>

  <dependencies>
    <!-- The tests run its jar, so it must be built first. -->
    <dependency>
      <groupId>io.mendcast</groupId>
      <artifactId>cli</artifactId>
      <scope>test</scope>
      <exclusions>
        <exclusion>
          <groupId>*</groupId>
          <artifactId>*</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
    <dependency>
      <groupId>io.mendcast</groupId>
      <artifactId>discovery</artifactId>
    </dependency>
    <dependency>
      <groupId>io.mendcast</groupId>
      <artifactId>simulator</artifactId>
    </dependency>
    <dependency>
      <groupId>io.mendcast</groupId>
      <artifactId>transport</artifactId>
    </dependency>
    <dependency>
      <groupId>io.mendcast</groupId>
      <artifactId>vector-kernel</artifactId>
    </dependency>
    <dependency>
      <groupId>io.mendcast</groupId>
      <artifactId>testkit</artifactId>
      <!-- The drills use its browser. -->
      <scope>compile</scope>
      <exclusions>
        <exclusion>
          <groupId>com.code-intelligence</groupId>
          <artifactId>jazzer</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
    <dependency>
      <groupId>org.webjars.npm</groupId>
      <artifactId>hls.js</artifactId>
      <!-- HlsPlayers names this version too. -->
      <version>1.4.12</version>
      <scope>runtime</scope>
    </dependency>
    <dependency>
      <groupId>info.picocli</groupId>
      <artifactId>picocli</artifactId>
    </dependency>
    <dependency>
      <groupId>com.fasterxml.jackson.core</groupId>
      <artifactId>jackson-databind</artifactId>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-shade-plugin</artifactId>
        <executions>
          <execution>
            <goals>
              <goal>shade</goal>
            </goals>
            <configuration>
              <outputFile>${project.build.directory}/benchmarks.jar</outputFile>
              <createDependencyReducedPom>false</createDependencyReducedPom>
              <filters>
                <filter>
                  <artifact>*:*</artifact>
                  <excludes>
                    <exclude>**/module-info.class</exclude>
                    <exclude>META-INF/MANIFEST.MF</exclude>
                  </excludes>
                </filter>
              </filters>
              <transformers>
                <transformer implementation="org.apache.maven.plugins.shade.resource.ServicesResourceTransformer"/>
              </transformers>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
