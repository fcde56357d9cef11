package io.mendcast.protocol.wire;

import static io.mendcast.protocol.wire.Fields.require;
import static io.mendcast.protocol.wire.Fields.unsigned;

import io.mendcast.protocol.message.Fallback;
import io.mendcast.protocol.message.Fallback.Grant;
import io.mendcast.protocol.message.Fallback.Subscribe;
import io.mendcast.protocol.message.Fallback.Trial;
import java.nio.ByteBuffer;

/** Writes and reads the messages of {@link Fallback}. */
final class FallbackFormat {
  private static final int HEARS_GROUP = 1;
  private static final int FULL = 1;

  private FallbackFormat() {}

  static void write(Fallback message, ByteBuffer out) {
    if (message instanceof Subscribe wish) {
      out.put((byte) Layout.SUBSCRIBE).put((byte) (wish.hearsGroup() ? HEARS_GROUP : 0));
      out.putLong(wish.receiver()).putLong(wish.token()).putLong(wish.cookie());
      out.put((byte) wish.trial());
      Fields.putCount(wish.multicastKbps(), out);
      Fields.putCount(wish.unicastKbps(), out);
    } else if (message instanceof Grant grant) {
      out.put((byte) Layout.GRANT).put((byte) (grant.full() ? FULL : 0));
      out.putLong(grant.token()).putLong(grant.cookie()).putInt(grant.streamSession());
    } else if (message instanceof Trial trial) {
      out.put((byte) Layout.TRIAL).put((byte) trial.id()).put((byte) trial.index());
      out.put(new byte[trial.paddingBytes()]);
    } else {
      out.put((byte) Layout.PAUSE);
    }
  }

  static Subscribe subscribe(ByteBuffer in) throws Rejection {
    boolean hearsGroup = (unsigned(in) & HEARS_GROUP) != 0;
    return new Subscribe(
        in.getLong(),
        in.getLong(),
        in.getLong(),
        hearsGroup,
        unsigned(in),
        Fields.count(in),
        Fields.count(in));
  }

  static Grant grant(ByteBuffer in) {
    boolean full = (unsigned(in) & FULL) != 0;
    return new Grant(in.getLong(), in.getLong(), in.getInt(), full);
  }

  static Trial trial(ByteBuffer in) throws Rejection {
    Trial trial = new Trial(unsigned(in), unsigned(in), in.remaining());
    require(trial.index() < Trial.LENGTH);
    return trial;
  }
}
