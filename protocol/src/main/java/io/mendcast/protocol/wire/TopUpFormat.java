package io.mendcast.protocol.wire;

import static io.mendcast.protocol.wire.Fields.require;

import io.mendcast.protocol.message.Lack;
import io.mendcast.protocol.message.Packet;
import io.mendcast.protocol.message.TopUp;
import io.mendcast.protocol.message.TopUp.Offer;
import io.mendcast.protocol.message.TopUp.Request;
import io.mendcast.protocol.message.TopUp.Resend;
import io.mendcast.protocol.message.TopUp.StartOffer;
import io.mendcast.protocol.message.TopUp.StartRequest;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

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
    } else if (message instanceof StartRequest request) {
      out.put((byte) Layout.START_REQUEST).putLong(request.receiver());
      out.putLong(request.token()).putLong(request.cookie());
      out.putInt(request.end()).putChar((char) request.packets());
      out.put((byte) request.wanted().size());
      request.wanted().forEach(age -> out.putChar((char) (int) age));
    } else if (message instanceof StartOffer offer) {
      out.put((byte) Layout.START_OFFER).putLong(offer.token()).putLong(offer.cookie());
      out.putChar((char) offer.packets());
    }
  }

  static StartRequest startRequest(int session, ByteBuffer in) throws Rejection {
    long receiver = in.getLong();
    long token = in.getLong();
    long cookie = in.getLong();
    int end = in.getInt();
    int packets = in.getChar();
    int count = Fields.unsigned(in);
    require(packets <= StartRequest.MAX_PACKETS && count <= StartRequest.MAX_WANTED);
    List<Integer> wanted = new ArrayList<>();
    while (wanted.size() < count) {
      int age = in.getChar();
      require(age > 0 && age <= packets);
      wanted.add(age);
    }
    return new StartRequest(session, receiver, token, cookie, end, packets, wanted);
  }

  static StartOffer startOffer(ByteBuffer in) throws Rejection {
    StartOffer offer = new StartOffer(in.getLong(), in.getLong(), in.getChar());
    require(offer.packets() <= StartRequest.MAX_PACKETS);
    return offer;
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
