// Opens screens, cameras and microphones, and says why one would not open.

/** Larger screens are scaled down to this, which a processor can encode and the bit rate can carry. */
const LONGEST_SIDE = 1920;

/** The browser would otherwise treat music as speech on a call, and make it mono. */
const UNPROCESSED = { echoCancellation: false, noiseSuppression: false, autoGainControl: false };

export const openDisplay = (frameRate, withSound) =>
  navigator.mediaDevices.getDisplayMedia({
    video: { width: { max: LONGEST_SIDE }, height: { max: LONGEST_SIDE }, frameRate: { ideal: frameRate, max: frameRate } },
    audio: withSound && UNPROCESSED,
    systemAudio: "include",
    surfaceSwitching: "include",
    selfBrowserSurface: "exclude",
  });

/** Takes a device's id, or "camera" for any. */
export const openCamera = (id, frameRate) =>
  navigator.mediaDevices.getUserMedia({
    video: {
      deviceId: id === "camera" ? undefined : { exact: id },
      width: { ideal: 1280, max: LONGEST_SIDE },
      height: { ideal: 720, max: LONGEST_SIDE },
      frameRate: { ideal: frameRate, max: frameRate },
    },
  });

/** It keeps the browser's processing for speech, but for echo cancellation, since nobody talks back. */
export const openMicrophone = () => navigator.mediaDevices.getUserMedia({ audio: { echoCancellation: false } });

export const listCameras = async () =>
  (await navigator.mediaDevices.enumerateDevices()).filter(({ kind, label }) => kind === "videoinput" && label);

export const stop = (stream) => stream?.getTracks().forEach((track) => track.stop());

/** Takes what opening threw, and "screen", "camera" or "microphone". */
export function explain(error, what) {
  switch (error.name) {
    case "NotAllowedError":
      return what === "screen"
        ? "Nothing new was shared. If no dialog came, let the browser record the screen in the system's settings."
        : `The ${what} is not allowed. Allow it with the icon in the address bar, and try again.`;
    case "NotFoundError":
    case "OverconstrainedError":
      return `No ${what} was found.`;
    case "NotReadableError":
    case "AbortError":
      return what === "screen"
        ? "The system did not hand over the screen or its sound. Try it without Its sound. On Wayland, check that" +
          " xdg-desktop-portal and PipeWire run, or share a tab."
        : `The ${what} did not start. Another program may be using it.`;
    default:
      return `The ${what} did not open: ${error.message}`;
  }
}
