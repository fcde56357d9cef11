package io.mendcast.transport.dns;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.handler.codec.DecoderException;
import io.netty.handler.codec.dns.DefaultDnsRecordDecoder;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * A query or a response (RFC 1035, section 4.1). Netty reads its names. Netty's records and
 * encoders are of no use here: they turn names into Punycode, and multicast DNS has them in UTF-8.
 */
public record DnsMessage(
    int id,
    boolean isResponse,
    List<Question> questions,
    List<DnsRecord> answers,
    List<DnsRecord> authorities,
    List<DnsRecord> additionals) {
  /** RFC 6762, section 17. */
  public static final int MAX_BYTES = 9000;

  private static final int RESPONSE = 0x8000;
  private static final int AUTHORITATIVE = 0x0400;
  private static final int OPCODE_AND_ERROR = 0x780F;
  private static final int INTERNET = 1;
  private static final int UNIQUE = 0x8000;
  private static final int POINTER = 0xC000;

  /** An SRV record has a priority, a weight and a port before its name. */
  private static final int SRV_NUMBERS_BYTES = 6;

  /** Asks for the records of a name and a type. */
  public record Question(String name, int type) {
    public boolean asksFor(DnsRecord record) {
      return (type == record.type() || type == DnsRecord.ANY)
          && name.equalsIgnoreCase(record.name());
    }
  }

  public static DnsMessage response(List<DnsRecord> answers, List<DnsRecord> additionals) {
    return new DnsMessage(0, true, List.of(), answers, List.of(), additionals);
  }

  /** Returns nothing for a datagram that is damaged, or that multicast DNS must ignore. */
  public static Optional<DnsMessage> read(ByteBuffer datagram) {
    ByteBuf in = Unpooled.wrappedBuffer(datagram);
    try {
      int id = in.readUnsignedShort();
      int flags = in.readUnsignedShort();
      ByteBuf counts = in.readSlice(4 * Short.BYTES);
      List<Question> questions = new ArrayList<>();
      for (int left = counts.readUnsignedShort(); left > 0; left--) {
        questions.add(new Question(DefaultDnsRecordDecoder.decodeName(in), in.readUnsignedShort()));
        in.skipBytes(Short.BYTES);
      }
      return Optional.of(
              new DnsMessage(
                  id,
                  (flags & RESPONSE) != 0,
                  questions,
                  readRecords(in, counts.readUnsignedShort()),
                  readRecords(in, counts.readUnsignedShort()),
                  readRecords(in, counts.readUnsignedShort())))
          .filter(any -> (flags & OPCODE_AND_ERROR) == 0);
    } catch (DecoderException | IndexOutOfBoundsException | IllegalArgumentException damaged) {
      return Optional.empty();
    }
  }

  /** Returns the records that its sender holds, or in a probe is about to claim. */
  public List<DnsRecord> claims() {
    return isResponse
        ? Stream.concat(answers.stream(), additionals.stream()).toList()
        : authorities;
  }

  /** Returns its datagram. Labels must have 1 to 63 bytes. */
  public ByteBuffer write() {
    ByteBuffer out = ByteBuffer.allocate(MAX_BYTES);
    out.putShort((short) id).putShort((short) (isResponse ? RESPONSE | AUTHORITATIVE : 0));
    Stream.of(questions, answers, authorities, additionals)
        .forEach(section -> out.putShort((short) section.size()));
    Map<String, Integer> written = new HashMap<>();
    for (Question question : questions) {
      writeName(out, question.name(), written);
      out.putShort((short) question.type()).putShort((short) INTERNET);
    }
    Stream.of(answers, authorities, additionals)
        .flatMap(List::stream)
        .forEach(record -> writeRecord(out, record, written));
    return out.flip();
  }

  private static List<DnsRecord> readRecords(ByteBuf in, int count) {
    List<DnsRecord> records = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      String name = DefaultDnsRecordDecoder.decodeName(in);
      int type = in.readUnsignedShort();
      boolean unique = (in.readUnsignedShort() & UNIQUE) != 0;
      long ttl = in.readUnsignedInt();
      int length = in.readUnsignedShort();
      ByteBuf rest = in.duplicate();
      in.skipBytes(length);
      boolean named = type == DnsRecord.PTR || type == DnsRecord.SRV;
      byte[] data = new byte[type == DnsRecord.SRV ? SRV_NUMBERS_BYTES : named ? 0 : length];
      rest.readBytes(data);
      String target = named ? DefaultDnsRecordDecoder.decodeName(rest) : "";
      records.add(new DnsRecord(name, type, unique, ttl, ByteBuffer.wrap(data), target));
    }
    return records;
  }

  private static void writeRecord(ByteBuffer out, DnsRecord record, Map<String, Integer> written) {
    writeName(out, record.name(), written);
    out.putShort((short) record.type());
    out.putShort((short) (record.unique() ? UNIQUE | INTERNET : INTERNET));
    out.putInt((int) record.ttlSeconds()).putShort((short) 0);
    int start = out.position();
    out.put(record.data());
    if (!record.target().isEmpty()) {
      // Plain DNS clients expect an SRV record's name in full (RFC 6762, section 18.14).
      writeName(out, record.target(), record.type() == DnsRecord.SRV ? new HashMap<>() : written);
    }
    out.putShort(start - Short.BYTES, (short) (out.position() - start));
  }

  /** An ending that is in the message already becomes a pointer to it. */
  private static void writeName(ByteBuffer out, String name, Map<String, Integer> written) {
    for (String rest = name; !rest.isEmpty(); rest = rest.substring(rest.indexOf('.') + 1)) {
      Integer earlier = written.putIfAbsent(rest, out.position());
      if (earlier != null) {
        out.putShort((short) (POINTER | earlier));
        return;
      }
      byte[] label = rest.substring(0, rest.indexOf('.')).getBytes(UTF_8);
      out.put((byte) label.length).put(label);
    }
    out.put((byte) 0);
  }
}
