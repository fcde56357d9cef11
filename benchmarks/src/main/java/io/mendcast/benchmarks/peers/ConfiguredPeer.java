package io.mendcast.benchmarks.peers;

import com.google.common.base.Joiner;
import com.google.common.base.Splitter;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * A peer with the settings that {@code --tool} gave it.
 *
 * @param name the peer's name, then any settings that replace its tuned ones: {@code norm:block=32}
 */
record ConfiguredPeer(Peer peer, String name) {
  static final List<Peer> PEERS =
      List.of(
          MendcastPeer.PLAIN,
          MendcastPeer.COMPACT,
          MendcastPeer.UNTOLD,
          MendcastPeer.DROPPING,
          new NormPeer(),
          new GstreamerPeer.Rist(),
          new GstreamerPeer.Smpte(),
          new GstreamerPeer.Rtp());

  static ConfiguredPeer named(String name) {
    for (Peer peer : PEERS) {
      if (name.matches(peer.name() + "(:[\\w-]+=[^:=\\s]+)*")) {
        return new ConfiguredPeer(peer, name);
      }
    }
    throw new IllegalArgumentException(
        "\"%s\" is not a tool; choose from %s, with any settings like norm:block=32"
            .formatted(name, PEERS.stream().map(Peer::name).toList()));
  }

  static String words(Map<String, String> settings) {
    return Joiner.on(' ').withKeyValueSeparator('=').join(settings);
  }

  String title() {
    return peer.title() + changes();
  }

  Map<String, String> settings(Case conditions, Feed feed) {
    Map<String, String> settings = new LinkedHashMap<>();
    for (String word :
        Splitter.on(' ').omitEmptyStrings().split(peer.tuned(conditions, feed) + changes())) {
      int sign = word.indexOf('=');
      settings.put(word.substring(0, sign), word.substring(sign + 1));
    }
    return settings;
  }

  private String changes() {
    return name.substring(peer.name().length()).replace(':', ' ');
  }
}
