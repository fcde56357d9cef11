/**
 * What is the same for every codec: a PES packet with holes, the contract of those who mend one,
 * and the times of frames that were lost. Start at {@link io.mendcast.concealment.pes.Mender}.
 */
@NullMarked
package io.mendcast.concealment.pes;

import org.jspecify.annotations.NullMarked;
