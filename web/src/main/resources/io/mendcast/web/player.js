// Plays a channel's live.ts for as long as the page is open. The bytes pass a Demuxer and the frame
// readers, to a Playback. A playback that fails is replaced at the next key frame.
import { AudioReader } from "./audio-reader.js";
import { Demuxer } from "./demuxer.js";
import { Playback, canPlay } from "./playback.js";
import { VideoReader } from "./video-reader.js";

const RECONNECT_MILLIS = 500;

// A key frame that one viewer asks for takes bytes from all.
const ASK_INTERVAL_MILLIS = 5000;

// A browser that fails on so many key frames in a row cannot decode the stream.
const MAX_FAILED_STARTS = 3;

export class Player {
  paused = false;
  hasPicture = false;
  lacksVideoCodec = false;
  lacksAudioCodec = false;
  tooDamaged = false;
  #video;
  #still;
  #path;
  #onChange;
  #tracks = "";
  #pids = {};
  #connection = null;
  #playback = null;
  #failedStarts = 0;
  #nextAskMillis = 0;

  /** Whether a frame has been damaged since playing last began. */
  #damaged = false;

  /** Whether the sound that the tables list has failed to come, so that video must not wait for it. */
  #soundAbsent = false;

  /** The canvas holds the last picture between two playbacks. */
  constructor(video, still, path, onChange) {
    this.#video = video;
    this.#still = still;
    this.#path = path;
    this.#onChange = onChange;
  }

  get hasSound() {
    return this.#pids.audio !== undefined && !this.#soundAbsent && !this.lacksAudioCodec;
  }

  /** Takes the channel's entry in channels.json, and starts anew if its tracks have changed. */
  follow({ video, audio }) {
    const tracks = JSON.stringify([video, audio]);
    if (tracks === this.#tracks) return;
    this.#tracks = tracks;
    this.lacksVideoCodec = video?.codec !== "h264";
    this.lacksAudioCodec = audio?.codec !== "aac";
    this.#pids = { video: video?.pid, audio: this.lacksAudioCodec ? undefined : audio.pid };
    this.#soundAbsent = false;
    this.#failedStarts = 0;
    if (video ? this.lacksVideoCodec : this.lacksAudioCodec) this.close();
    else this.#connect();
  }

  setPaused(paused) {
    this.paused = paused;
    this.#playback?.setPaused(paused);
  }

  close() {
    this.#connection?.abort();
    this.#endPlayback();
  }

  /** A new connection starts at the last key frame. */
  async #connect() {
    this.close();
    const { signal } = (this.#connection = new AbortController());
    const demuxer = new Demuxer();
    const video = new VideoReader((frame) => signal.aborted || this.#addVideo(frame));
    const audio = new AudioReader((frame) => signal.aborted || this.#addAudio(frame));
    demuxer.listen(this.#pids.video, (pes) => {
      this.#damaged ||= pes.damaged;
      video.push(pes);
    }, { untilNext: true });
    demuxer.listen(this.#pids.audio, (pes) => audio.push(pes), { untilNext: false });
    try {
      const response = await fetch(`${this.#path}live.ts`, { signal });
      const reader = response.body.getReader();
      for (let read = await reader.read(); response.ok && !read.done; read = await reader.read()) {
        demuxer.push(read.value);
        this.#playback?.flush();
      }
    } catch (error) {
      if (!signal.aborted) console.warn("the stream has broken off:", error);
    }
    setTimeout(() => signal.aborted || this.#connect(), RECONNECT_MILLIS);
  }

  #addVideo(frame) {
    if (frame.key && frame.format.id !== this.#playback?.formatId) {
      if (canPlay("video", frame.format)) this.#startPlayback(frame.format);
      else this.#refuseVideo();
    }
    this.#playback?.addVideo(frame);
    if (this.hasSound && this.#playback?.lacksSound()) {
      this.#soundAbsent = true;
      this.#connect();
      this.#onChange();
    }
  }

  #addAudio(frame) {
    if (this.lacksAudioCodec) return;
    this.lacksAudioCodec = !canPlay("audio", frame.format);
    if (this.#soundAbsent || this.lacksAudioCodec || this.#playback?.hasOtherSound(frame.format)) {
      // What is replayed from the key frame may hold the last of the old sound, which is no news.
      if (this.#soundAbsent && !this.#playback?.isLive) return;
      this.#soundAbsent = false;
      this.#connect();
      return;
    }
    if (!this.#playback && this.#pids.video === undefined) this.#startPlayback(null);
    this.#playback?.addAudio(frame);
  }

  #startPlayback(videoFormat) {
    this.#endPlayback();
    this.#playback = new Playback(this.#video, videoFormat, this.hasSound, {
      onPicture: () => {
        this.#still.hidden = this.hasPicture = true;
        this.tooDamaged = false;
        this.#onChange();
      },
      onPlaying: () => {
        this.#failedStarts = 0;
        this.#damaged = false;
        this.lacksVideoCodec = false;
        this.#onChange();
      },
      onRefusal: () => {
        this.setPaused(true);
        this.#onChange();
      },
      onFailure: (error) => {
        console.warn("waiting for the next key frame:", error);
        this.#endPlayback();
        if (++this.#failedStarts < MAX_FAILED_STARTS) {
          this.#askForKeyFrame();
          return;
        }
        this.tooDamaged = this.#damaged && !this.hasPicture;
        this.lacksVideoCodec ||= !this.#damaged;
        this.#onChange();
      },
    });
    this.#playback.setPaused(this.paused);
  }

  #askForKeyFrame() {
    if (performance.now() < this.#nextAskMillis) return;
    this.#nextAskMillis = performance.now() + ASK_INTERVAL_MILLIS;
    fetch(`${this.#path}key-frame`).catch(() => {});
  }

  /** It goes on reading, since the sender may come back with another format. */
  #refuseVideo() {
    this.#endPlayback();
    this.lacksVideoCodec = true;
    this.#onChange();
  }

  #endPlayback() {
    if (!this.#playback) return;
    const { videoWidth: width, videoHeight: height } = this.#video;
    if (this.#still.hidden && this.hasPicture && width > 0) {
      Object.assign(this.#still, { width, height, hidden: false });
      this.#still.getContext("2d").drawImage(this.#video, 0, 0, width, height);
    }
    this.#playback.close();
    this.#playback = null;
  }
}
