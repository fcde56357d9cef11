<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
  xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>io.mendcast</groupId>
    <artifactId>mendcast</artifactId>
    <version>0.3.0</version>
  </parent>

  <artifactId>live-encoder</artifactId>
  <description>Encodes pictures as they come, steered by what receivers lack.</description>

  <dependencies>
    <dependency>
      <groupId>io.mendcast</groupId>
      <artifactId>codec</artifactId>
    </dependency>
    <dependency>
      <groupId>io.mendcast</groupId>
      <artifactId>protocol</artifactId>
    </dependency>
    <dependency>
      <groupId>com.google.guava</groupId>
      <artifactId>guava</artifactId>
    </dependency>
    <dependency>
      <groupId>net.java.dev.jna</groupId>
      <artifactId>jna</artifactId>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-api</artifactId>
    </dependency>
    <dependency>
      <groupId>io.mendcast</groupId>
      <artifactId>concealment</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.mendcast</groupId>
      <artifactId>testkit</artifactId>
    </dependency>
  </dependencies>
</project>
