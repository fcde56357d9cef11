package io.mendcast.protocol.wire;

import static io.mendcast.protocol.wire.Fields.require;
import static io.mendcast.protocol.wire.Fields.unsigned;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.mendcast.protocol.message.Presence;
import io.mendcast.protocol.message.Presence.CheckIn;
import io.mendcast.protocol.message.Presence.Invite;
import io.mendcast.protocol.message.Presence.Relay;
import io.mendcast.protocol.message.Presence.State;
import io.mendcast.protocol.message.Presence.Viewer;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/** Writes and reads the messages of {@link Presence}. */
final class PresenceFormat {
  private static final List<State> STATES = List.of(State.HEARD, State.GONE, State.LEFT);

  private PresenceFormat() {}

  static void write(Presence message, ByteBuffer out) {
    if (message instanceof Invite invite) {
      out.put((byte) Layout.INVITE).putLong(invite.speaker()).put((byte) invite.seconds());
    } else if (message instanceof CheckIn checkIn) {
      out.put((byte) Layout.CHECK_IN).putLong(checkIn.speaker()).put((byte) checkIn.seconds());
      FeedbackWriter.reception(checkIn.reception(), out);
      putName(checkIn.name(), out);
    } else if (message instanceof Relay relay) {
      out.put((byte) Layout.RELAY).putLong(relay.speaker()).put((byte) relay.seconds());
      out.put((byte) relay.viewers().size());
      for (Viewer viewer : relay.viewers()) {
        out.putLong(viewer.id()).put((byte) STATES.indexOf(viewer.state()));
        Fields.putCount(viewer.silentMillis(), out);
        FeedbackWriter.reception(viewer.reception(), out);
        putName(viewer.name(), out);
      }
    }
  }

  static Invite invite(ByteBuffer in) {
    return new Invite(in.getLong(), unsigned(in));
  }

  static CheckIn checkIn(ByteBuffer in) throws Rejection {
    return new CheckIn(in.getLong(), unsigned(in), FeedbackReader.reception(in), name(in));
  }

  static Relay relay(ByteBuffer in) throws Rejection {
    long speaker = in.getLong();
    int seconds = unsigned(in);
    int count = unsigned(in);
    require(count <= Relay.MAX_VIEWERS);
    List<Viewer> viewers = new ArrayList<>();
    while (viewers.size() < count) {
      viewers.add(
          new Viewer(
              in.getLong(), state(in), Fields.count(in), FeedbackReader.reception(in), name(in)));
    }
    return new Relay(speaker, seconds, viewers);
  }

  private static State state(ByteBuffer in) throws Rejection {
    int state = unsigned(in);
    require(state < STATES.size());
    return STATES.get(state);
  }

  private static void putName(String name, ByteBuffer out) {
    byte[] bytes = name.getBytes(UTF_8);
    out.put((byte) bytes.length).put(bytes);
  }

  private static String name(ByteBuffer in) throws Rejection {
    byte[] bytes = Fields.bytes(in, unsigned(in), Presence.MAX_NAME_BYTES);
    return Presence.asName(new String(bytes, UTF_8));
  }
}
