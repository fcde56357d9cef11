<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
  xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>io.mendcast</groupId>
    <artifactId>mendcast</artifactId>
    <version>0.3.0</version>
  </parent>

  <artifactId>discovery</artifactId>
  <description>Announces streams and finds them, by multicast DNS.</description>

  <dependencies>
    <dependency>
      <groupId>io.mendcast</groupId>
      <artifactId>transport</artifactId>
    </dependency>
    <dependency>
      <groupId>io.mendcast</groupId>
      <artifactId>testkit</artifactId>
    </dependency>
  </dependencies>
</project>
