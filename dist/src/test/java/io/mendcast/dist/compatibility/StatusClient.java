package io.mendcast.dist.compatibility;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import java.net.URL;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the routes of one process's {@code --status} server into facts. */
record StatusClient(String role, String address, Facts facts) {
  private static final int TIMEOUT_MILLIS = 60_000;

  private static final Pattern METRIC_TYPE = Pattern.compile("(?m)^# TYPE (\\w+) (\\w+)$");
  private static final Pattern LABEL = Pattern.compile("(\\w+)=\"");

  /** Notes a route's status code and content type, and returns the code. */
  int readRoute(String path) throws IOException {
    HttpURLConnection connection = connect(path);
    try {
      int code = connection.getResponseCode();
      String type = String.valueOf(connection.getContentType()).split(";")[0];
      facts.put(
          role + " GET " + path, code == HttpURLConnection.HTTP_OK ? code + " " + type : code);
      return code;
    } finally {
      connection.disconnect();
    }
  }

  JsonNode json() throws IOException {
    return new ObjectMapper().readTree(body("/status.json"));
  }

  /** Adds the fields and the metrics that are there now. Many come only once there is loss. */
  void readFigures() throws IOException {
    facts.putJsonTypes(role + " /status.json", json());
    String metrics = body("/metrics");
    for (Matcher type = METRIC_TYPE.matcher(metrics); type.find(); ) {
      Matcher sample = Pattern.compile("(?m)^" + type.group(1) + "\\{(.*)} ").matcher(metrics);
      if (sample.find()) {
        String name = role + " /metrics " + type.group(1);
        facts.put(name, type.group(2));
        LABEL
            .matcher(sample.group(1))
            .results()
            .forEach(l -> facts.put(name + " " + l.group(1), "label"));
      }
    }
  }

  /** Tells whether this has been seen with a value. */
  boolean hasSeen(String name) {
    String value = facts.get(role + " " + name);
    return value != null && !value.equals(Facts.ANY);
  }

  String body(String path) throws IOException {
    try (InputStream in = connect(path).getInputStream()) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }

  private HttpURLConnection connect(String path) throws IOException {
    URL url = URI.create("http://" + address + path).toURL();
    HttpURLConnection connection = (HttpURLConnection) url.openConnection(Proxy.NO_PROXY);
    connection.setReadTimeout(TIMEOUT_MILLIS);
    return connection;
  }
}
