package io.mendcast.fec;

/**
 * One column of a codeword.
 *
 * @param tag 32 bits that are protected with the payload and its length
 * @param payload at most 65,535 bytes; nobody changes the array
 */
@SuppressWarnings("ArrayRecordComponent") // A copy for each packet would be wasted.
public record Symbol(int tag, byte[] payload) {}
