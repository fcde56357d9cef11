package io.mendcast.runtime.watch;

import io.mendcast.discovery.FoundStream;
import io.mendcast.transport.socket.Addresses;

/** How a tab names a stream. Both parts stay the same when the sender or the viewer restarts. */
record Pick(String name, String group) {
  static Pick of(FoundStream stream) {
    return new Pick(stream.name().toString(), Addresses.format(stream.announcement().group()));
  }
}
