<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
  xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>io.mendcast</groupId>
    <artifactId>mendcast</artifactId>
    <version>0.3.0</version>
  </parent>

  <artifactId>api</artifactId>
  <description>The Java API: a sender or a receiver inside another program.</description>

  <dependencies>
    <dependency>
      <groupId>io.mendcast</groupId>
      <artifactId>runtime</artifactId>
      <!-- Only the status, the encoder, the player and names need these, and the API has none. -->
      <exclusions>
        <exclusion>
          <groupId>com.fasterxml.jackson.core</groupId>
          <artifactId>*</artifactId>
        </exclusion>
        <exclusion>
          <groupId>io.prometheus</groupId>
          <artifactId>*</artifactId>
        </exclusion>
        <exclusion>
          <groupId>net.java.dev.jna</groupId>
          <artifactId>*</artifactId>
        </exclusion>
        <exclusion>
          <groupId>io.netty</groupId>
          <artifactId>netty-codec-dns</artifactId>
        </exclusion>
        <exclusion>
          <groupId>org.webjars.npm</groupId>
          <artifactId>*</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
    <dependency>
      <groupId>io.mendcast</groupId>
      <artifactId>vector-kernel</artifactId>
    </dependency>
    <dependency>
      <groupId>io.mendcast</groupId>
      <artifactId>testkit</artifactId>
      <!-- A test here checks that the API runs without it. -->
      <exclusions>
        <exclusion>
          <groupId>com.fasterxml.jackson.core</groupId>
          <artifactId>*</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
  </dependencies>
</project>
