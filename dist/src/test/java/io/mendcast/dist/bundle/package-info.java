/**
 * Makes the downloads that have Java inside, and uses them as their users would: on Linux, under
 * Wine and under qemu-user. {@link io.mendcast.dist.bundle.LossyLink} is the network for that.
 */
package io.mendcast.dist.bundle;
