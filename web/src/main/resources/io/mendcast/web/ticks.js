// Times of a transport stream: 90,000 ticks a second, in 33 bits that wrap.
export const TICKS_A_SECOND = 90000;
const WRAP = 2 ** 33;

/** Returns how much later the first time is than the second, by the shorter way round. */
export const ticksAfter = (later, earlier) => later - earlier - WRAP * Math.round((later - earlier) / WRAP);
