<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
  xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>io.mendcast</groupId>
    <artifactId>mendcast</artifactId>
    <version>0.3.0</version>
  </parent>

  <artifactId>user-text</artifactId>
  <description>Failures, file names, secrets and constants, as a user reads them, and what differs between systems.</description>

  <dependencies>
    <!-- Only Windows uses it, and does without where it is missing. -->
    <dependency>
      <groupId>net.java.dev.jna</groupId>
      <artifactId>jna</artifactId>
      <optional>true</optional>
    </dependency>
  </dependencies>
</project>
