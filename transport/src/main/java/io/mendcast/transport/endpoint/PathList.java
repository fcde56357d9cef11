package io.mendcast.transport.endpoint;

import com.google.common.base.Splitter;
import io.mendcast.text.Failure;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The interfaces of {@code --interface a,b}, each of which is a path for the stream. Inputs and
 * outputs that name no interface of their own use the first.
 */
public record PathList(List<String> names) implements Interfaces.Selector {
  /** Enough for two networks with two antennas each. */
  public static final int MAX_PATHS = 4;

  /** Reads the value of {@code --interface}, and fails if it is a faulty list. */
  public static Interfaces.Selector parse(@Nullable String text) {
    List<String> names = text == null ? List.of() : split(text);
    return names.size() > 1 ? new PathList(names) : Interfaces.byName(text);
  }

  /** Tells whether a value of {@code --interface} is a list. */
  public static boolean namesSeveral(@Nullable String text) {
    return parse(text) instanceof PathList;
  }

  /** An adapter of Windows may have a comma in its name. */
  static List<String> split(String text) {
    if (!text.contains(",") || Interfaces.exists(text)) {
      return List.of(text);
    }
    List<String> names = Splitter.on(',').trimResults().splitToList(text);
    if (names.contains("") || Set.copyOf(names).size() < names.size() || names.size() > MAX_PATHS) {
      throw Failure.usage(
          "--interface \"%s\" is no list of paths; name up to %d different interfaces, like eth0,eth1"
              .formatted(text, MAX_PATHS));
    }
    return names;
  }

  @Override
  public Interfaces.Choice select(InetSocketAddress group, String flag) throws IOException {
    return Interfaces.byName(names.get(0)).select(group, flag);
  }
}
