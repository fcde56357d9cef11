package io.mendcast.fec;

import com.backblaze.erasure.CodingLoop;
import com.backblaze.erasure.InputOutputByteTableCodingLoop;

/** The coding loop of this process: Backblaze's, until it is given a faster one. */
public final class Kernel {
  private static volatile CodingLoop loop = new InputOutputByteTableCodingLoop();

  private Kernel() {}

  /** Replaces the loop by one that gives the same bytes, and that any thread may call. */
  public static void use(CodingLoop faster) {
    loop = faster;
  }

  /** Sets each output to the sum of the inputs times its row. All of them are of one length. */
  static void multiply(byte[][] matrix, byte[][] inputs, byte[][] outputs) {
    int length = inputs[0].length;
    loop.codeSomeShards(matrix, inputs, inputs.length, outputs, outputs.length, 0, length);
  }
}
