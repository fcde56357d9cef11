package io.mendcast.protocol.wire;

import io.mendcast.protocol.message.Beacon.Probe;
import io.mendcast.protocol.message.Downstream;
import io.mendcast.protocol.message.Message;
import io.mendcast.protocol.peers.Roster;
import io.mendcast.protocol.wire.Rejection.Reason;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import javax.crypto.AEADBadTagException;
import javax.crypto.Cipher;
import javax.crypto.SecretKey;
import javax.crypto.spec.GCMParameterSpec;
import org.jspecify.annotations.Nullable;

/**
 * The envelope with a key: magic, version, session, speaker, time and counter in the clear, then
 * the message under AES-GCM. docs/reference/security.md says what that withstands.
 *
 * <p>A speaker is a random id that a wire draws for itself, and has an AES key of its own for each
 * session. Its counter only rises, so no key meets a nonce twice and nothing has to be stored
 * between runs.
 */
final class SealedWire implements Wire {
  static final byte VERSION = (byte) 0x81;

  /** Room for a full roster, each of whom counts twice: hellos have a session of their own. */
  static final int MAX_SPEAKERS = 2 * Roster.MAX_CHILDREN + 1000;

  /** After so many datagrams a wire becomes a new speaker, far within what one AES key bears. */
  private static final int COUNTERS = 1 << 24;

  private static final int SESSION_AT = 2;
  private static final int SPEAKER_AT = 6;
  private static final int TIME_AT = 14;
  private static final int HEAD_BYTES = 21;
  private static final int NONCE_BYTES = 12;
  private static final int TAG_BYTES = 12;

  private record SpeakerId(int session, long speaker) {}

  private record SpeakerKey(SpeakerId id, Key key, SecretKey derived) {
    SpeakerKey(SpeakerId id, Key key) {
      this(id, key, key.derive(id.session, id.speaker));
    }
  }

  private record Peer(SpeakerKey speakerKey, ReplayWindow window) {}

  private final Supplier<List<Key>> keys;
  private final @Nullable GroupTag group;
  private final LongSupplier random;
  private final LongSupplier wallMillis;
  private final int counters;
  private final Cipher sealer = newCipher();
  private final Cipher opener = newCipher();
  private final Freshness freshness;
  private final SpareArrays spares = new SpareArrays();
  private final ByteBuffer scratch = ByteBuffer.allocate(MessageWriter.MAX_BYTES);

  /** Only authentic datagrams add to it, and whoever was heard least lately makes room. */
  private final Map<SpeakerId, Peer> peers = new LinkedHashMap<>();

  private long speaker;
  private int counter;
  private @Nullable SpeakerKey own;

  SealedWire(
      Supplier<List<Key>> keys,
      @Nullable GroupTag group,
      LongSupplier random,
      LongSupplier wallMillis) {
    this(keys, group, random, wallMillis, COUNTERS);
  }

  /** Takes a lower limit on the counter, so that a test can reach it. */
  SealedWire(
      Supplier<List<Key>> keys,
      @Nullable GroupTag group,
      LongSupplier random,
      LongSupplier wallMillis,
      int counters) {
    this.keys = keys;
    this.group = group;
    this.random = random;
    this.wallMillis = wallMillis;
    this.counters = counters;
    freshness = new Freshness(wallMillis.getAsLong());
    speaker = random.getAsLong();
  }

  @Override
  public byte[] encode(Message message) {
    if (counter == counters) {
      speaker = random.getAsLong();
      counter = 0;
    }
    SpeakerId id = new SpeakerId(message.session(), speaker);
    Key key = keys.get().get(0);
    if (own == null || !own.id.equals(id) || !own.key.equals(key)) {
      own = new SpeakerKey(id, key);
    }
    MessageWriter.write(message, scratch.clear());
    if (group != null && (message instanceof Downstream || message instanceof Probe)) {
      group.append(scratch);
    }
    byte[] datagram = spares.take(HEAD_BYTES + scratch.position() + TAG_BYTES);
    ByteBuffer head = ByteBuffer.wrap(datagram).put(PlainWire.MAGIC).put(VERSION);
    head.putInt(id.session).putLong(speaker).putInt(Freshness.seconds(wallMillis.getAsLong()));
    head.put((byte) (counter >> Character.SIZE)).putChar((char) counter);
    counter++;
    try {
      begin(sealer, Cipher.ENCRYPT_MODE, own, datagram);
      sealer.doFinal(scratch.array(), 0, scratch.position(), datagram, HEAD_BYTES);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("cannot seal", e);
    }
    return datagram;
  }

  @Override
  public void recycle(byte[] datagram) {
    spares.add(datagram);
  }

  @Override
  public Message decode(byte[] datagram) throws Rejection {
    requireEnvelope(datagram);
    ByteBuffer head = ByteBuffer.wrap(datagram);
    SpeakerId id = new SpeakerId(head.getInt(SESSION_AT), head.getLong(SPEAKER_AT));
    int heardCounter = head.getInt(HEAD_BYTES - Integer.BYTES) & (COUNTERS - 1);
    Peer peer = peers.get(id);
    if (peer != null && !peer.window.isNew(heardCounter)) {
      throw new Rejection(Reason.REPLAYED);
    }
    SpeakerKey speakerKey = open(datagram, id, peer == null ? null : peer.speakerKey);
    ReplayWindow window = peer == null ? new ReplayWindow() : peer.window;
    window.add(heardCounter);
    remember(new Peer(speakerKey, window));

    Message message = MessageReader.read(id.session, scratch);
    if (message instanceof Downstream) {
      // This comes first, or another group's sender could make this one's look outdated.
      if (group != null) {
        group.check(scratch);
      }
      freshness.check(id.speaker, head.getInt(TIME_AT), wallMillis.getAsLong());
    }
    return message;
  }

  @Override
  public int parityOverheadBytes() {
    return HEAD_BYTES
        + MessageWriter.PARITY_OVERHEAD_BYTES
        + (group == null ? 0 : GroupTag.BYTES)
        + TAG_BYTES;
  }

  private static void requireEnvelope(byte[] datagram) throws Rejection {
    if (datagram.length < 2 || datagram[0] != PlainWire.MAGIC) {
      throw new Rejection(Reason.STRAY);
    }
    if (datagram[1] != VERSION) {
      throw new Rejection(
          datagram[1] == PlainWire.VERSION ? Reason.NOT_SEALED : Reason.OTHER_VERSION);
    }
    int messageBytes = datagram.length - HEAD_BYTES - TAG_BYTES;
    if (messageBytes <= 0 || messageBytes > MessageWriter.MAX_BYTES) {
      throw new Rejection(Reason.DAMAGED);
    }
  }

  /** Decrypts into {@link #scratch}, and returns the key that fits. */
  private SpeakerKey open(byte[] datagram, SpeakerId id, @Nullable SpeakerKey last)
      throws Rejection {
    List<Key> accepted = keys.get();
    if (last != null && accepted.contains(last.key) && opens(datagram, last)) {
      return last;
    }
    for (Key key : accepted) {
      if (last == null || !key.equals(last.key)) {
        SpeakerKey speakerKey = new SpeakerKey(id, key);
        if (opens(datagram, speakerKey)) {
          return speakerKey;
        }
      }
    }
    throw new Rejection(Reason.OTHER_KEY);
  }

  private boolean opens(byte[] datagram, SpeakerKey speakerKey) {
    try {
      begin(opener, Cipher.DECRYPT_MODE, speakerKey, datagram);
      int length =
          opener.doFinal(datagram, HEAD_BYTES, datagram.length - HEAD_BYTES, scratch.array());
      scratch.clear().limit(length);
      return true;
    } catch (AEADBadTagException notThisKey) {
      return false;
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("cannot unseal", e);
    }
  }

  private void remember(Peer peer) {
    peers.remove(peer.speakerKey.id);
    peers.put(peer.speakerKey.id, peer);
    if (peers.size() > MAX_SPEAKERS) {
      peers.remove(peers.keySet().iterator().next());
    }
  }

  /**
   * The nonce is the end of the head, which holds the counter. All of the head is authenticated.
   */
  private static void begin(Cipher cipher, int mode, SpeakerKey speakerKey, byte[] datagram)
      throws GeneralSecurityException {
    cipher.init(
        mode,
        speakerKey.derived,
        new GCMParameterSpec(
            TAG_BYTES * Byte.SIZE, datagram, HEAD_BYTES - NONCE_BYTES, NONCE_BYTES));
    cipher.updateAAD(datagram, 0, HEAD_BYTES);
  }

  private static Cipher newCipher() {
    try {
      return Cipher.getInstance("AES/GCM/NoPadding");
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("every JDK has AES-GCM", e);
    }
  }
}
