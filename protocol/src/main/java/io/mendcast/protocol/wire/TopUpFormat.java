package io.mendcast.protocol.wire;

import static io.mendcast.protocol.wire.Fields.require;

import io.mendcast.protocol.message.Lack;
import io.mendcast.protocol.message.Packet;
import io.mendcast.protocol.message.TopUp;
import io.mendcast.protocol.message.TopUp.Offer;
import io.mendcast.protocol.message.TopUp.Request;
import io.mendcast.protocol.message.TopUp.Resend;
import java.nio.ByteBuffer;

/** Writes and reads the messages of {@link TopUp}. */
final class TopUpFormat {
  /** Type, token, number, clock and length. */
  static final int RESEND_HEAD_BYTES = 1 + 8 + 4 + 4 + 2;

  private TopUpFormat() {}

  static void write(TopUp message, ByteBuffer out) {
    if (message instanceof Request request) {
      out.put((byte) Layout.REQUEST).putLong(request.receiver());
      out.putLong(request.token()).putLong(request.cookie());
      out.putChar((char) request.dueFrom()).putChar((char) request.dueTo());
      FeedbackWriter.reception(request.reception(), out);
      FeedbackWriter.lack(request.lack(), out);
    } else if (message instanceof Offer offer) {
      out.put((byte) Layout.OFFER).put((byte) (offer.alone() ? Layout.ALONE : 0));
      out.putLong(offer.token()).putLong(offer.cookie());
      out.putChar((char) offer.leadMillis()).putChar((char) offer.intervalMillis());
    } else if (message instanceof Resend resend) {
      Packet packet = resend.packet();
      out.put((byte) Layout.RESEND).putLong(resend.token());
      out.putInt(packet.sequence()).putInt(packet.sentMicros());
      out.putChar((char) packet.payload().length).put(packet.payload());
    }
  }

  static Request request(int session, ByteBuffer in) throws Rejection {
    Request request =
        new Request(
            session,
            in.getLong(),
            in.getLong(),
            in.getLong(),
            in.getChar(),
            in.getChar(),
            FeedbackReader.reception(in),
            FeedbackReader.lack(in));
    require(request.dueFrom() <= request.dueTo() && request.dueTo() <= Lack.MAX_SPAN);
    return request;
  }

  static Offer offer(ByteBuffer in) throws Rejection {
    boolean alone = (Fields.unsigned(in) & Layout.ALONE) != 0;
    Offer offer = new Offer(in.getLong(), in.getLong(), alone, in.getChar(), in.getChar());
    require(offer.intervalMillis() > 0);
    return offer;
  }

  static Resend resend(ByteBuffer in) throws Rejection {
    return new Resend(
        in.getLong(),
        new Packet(
            in.getInt(),
            in.getInt(),
            Fields.bytes(in, in.getChar(), MessageReader.MAX_PAYLOAD_BYTES)));
  }
}
