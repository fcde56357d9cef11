package io.mendcast.fec;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A symbol or a parity row as the arithmetic sees it. The head (length and tag) is coded apart from
 * the body, so that a payload of full length is never copied.
 */
final class Shard {
  static final int HEAD_BYTES = 6;

  private final byte[] head;
  private final byte[] body;

  private Shard(byte[] head, byte[] body) {
    this.head = head;
    this.body = body;
  }

  static Shard of(Symbol symbol) {
    ByteBuffer head = ByteBuffer.allocate(HEAD_BYTES);
    head.putShort((short) symbol.payload().length).putInt(symbol.tag());
    return new Shard(head.array(), symbol.payload());
  }

  static Shard ofParity(byte[] parity) {
    byte[] head = Arrays.copyOf(parity, HEAD_BYTES);
    return new Shard(head, Arrays.copyOfRange(parity, HEAD_BYTES, parity.length));
  }

  /** Returns one linear combination of the inputs for each matrix row; short ones end in zeros. */
  static List<Shard> combine(byte[][] matrix, List<Shard> inputs) {
    int length = 0;
    for (Shard input : inputs) {
      length = Math.max(length, input.body.length);
    }
    int count = inputs.size();
    byte[][] heads = new byte[count][];
    byte[][] bodies = new byte[count][];
    for (int i = 0; i < count; i++) {
      Shard input = inputs.get(i);
      heads[i] = input.head;
      bodies[i] = input.body.length == length ? input.body : Arrays.copyOf(input.body, length);
    }
    byte[][] outHeads = new byte[matrix.length][HEAD_BYTES];
    byte[][] outBodies = new byte[matrix.length][length];
    Kernel.multiply(matrix, heads, outHeads);
    Kernel.multiply(matrix, bodies, outBodies);
    List<Shard> outputs = new ArrayList<>(matrix.length);
    for (int i = 0; i < matrix.length; i++) {
      outputs.add(new Shard(outHeads[i], outBodies[i]));
    }
    return outputs;
  }

  byte[] toParity() {
    return ByteBuffer.allocate(HEAD_BYTES + body.length).put(head).put(body).array();
  }

  /** Returns null if the head makes no sense, which only false parity can cause. */
  @Nullable Symbol toSymbol() {
    ByteBuffer fields = ByteBuffer.wrap(head);
    int length = fields.getChar();
    if (length > body.length) {
      return null;
    }
    return new Symbol(fields.getInt(), length == body.length ? body : Arrays.copyOf(body, length));
  }
}
