// Plays a channel for as long as it is shown. Its bytes pass one Demuxer, and then the tracks part:
// each has its own reader and its own decoder, so that one's trouble never costs the other. A Clock
// keeps them together. Each is decoded by WebCodecs where that works, and else by a media element.
import { AacReader } from "./aac-reader.js";
import { CanvasPicture } from "./canvas-picture.js";
import { Clock } from "./clock.js";
import { Demuxer } from "./demuxer.js";
import { ElementPicture } from "./element-picture.js";
import { ElementSound } from "./element-sound.js";
import { addressOf } from "./feed.js";
import { OpusReader } from "./opus-reader.js";
import { Timebase, now } from "./timebase.js";
import { VideoReader } from "./video-reader.js";
import { WebAudioSound } from "./web-audio-sound.js";

const SOUND_READERS = { aac: AacReader, opus: OpusReader };

/** A key frame that one viewer asks for takes bytes from all. */
const ASK_PAUSE_SECONDS = 2;

/** What is kept of a stream until channels.json has named its tracks. A GOP is no larger. */
const MAX_EARLY_BYTES = 16 << 20;

/** A decoder that fails so many times before it has played anything cannot decode the format. */
const MAX_FAILED_STARTS = 3;

/** The decoders that are left to try for a track's format, best first. */
class Decoders {
  #offered;
  #formatId = null;
  #failures = 0;
  #hasPlayed = false;

  constructor(...kinds) {
    this.#offered = kinds.filter((kind) => kind.isOffered);
  }

  /** The last is tried on and on, since the trouble may pass. */
  get best() {
    return this.#offered[Math.min(this.#failedKinds, this.#offered.length - 1)];
  }

  get haveAllFailed() {
    return this.#failedKinds >= this.#offered.length && !this.#hasPlayed;
  }

  get #failedKinds() {
    return Math.floor(this.#failures / MAX_FAILED_STARTS);
  }

  noteFormat({ id }) {
    if (id !== this.#formatId) [this.#formatId, this.#failures, this.#hasPlayed] = [id, 0, false];
  }

  /** Returns whether that is news. */
  notePlaying() {
    return !this.#hasPlayed && (this.#hasPlayed = true);
  }

  /** WebCodecs may refuse a format outright, or refuse to start at its kind of key frame. */
  noteFailure(error) {
    const refuses = ["NotSupportedError", "DataError"].includes(error?.name);
    this.#hasPlayed &&= !refuses;
    if (!this.#hasPlayed) this.#failures += refuses ? MAX_FAILED_STARTS : 1;
  }
}

export class Player {
  static isOffered = CanvasPicture.isOffered || ElementPicture.isOffered;

  paused = false;
  muted = true;
  hasPicture = false;
  senderHasPaused = false;
  #elements;
  #path;
  #feed;
  #onChange;
  #channel = {};
  #demuxer = null;

  /** The start of the connection, while it is open only to make the receiver join. */
  #early = null;
  #keepsJoined = false;
  #timebase;
  #clock;
  #picture = null;
  #pictureDecoders = new Decoders(CanvasPicture, ElementPicture);
  #askedAt = -Infinity;
  #sound = null;
  #soundDecoders = new Decoders(WebAudioSound, ElementSound);
  #soundFormat = null;

  /** The elements are a video, a canvas and an audio. */
  constructor(elements, path, feed, onChange) {
    this.#elements = elements;
    this.#path = path;
    this.#feed = feed;
    this.#onChange = onChange;
  }

  get lacksVideoCodec() {
    return this.#channel.video?.codec !== "h264" || this.#pictureDecoders.haveAllFailed;
  }

  get lacksAudioCodec() {
    const known = this.#channel.audio?.codec in SOUND_READERS;
    return !known || this.#soundFormat?.codec === null || this.#soundDecoders.haveAllFailed;
  }

  get hasSound() {
    return this.#soundFormat !== null && !this.lacksAudioCodec;
  }

  /** What the sound's own headers say that it is. */
  get soundName() {
    return this.#soundFormat?.name;
  }

  /** Takes the channel's entry in channels.json. */
  follow(channel) {
    const before = this.#channel;
    const differs = (kind) => JSON.stringify(channel[kind] ?? null) !== JSON.stringify(before[kind] ?? null);
    this.#channel = channel;
    if (differs("audio")) {
      this.#soundFormat = null;
      if (before.audio?.pid !== channel.video?.pid) this.#demuxer?.forget(before.audio?.pid);
      this.#listenToSound();
    }
    if (channel.sender === "not-joined" && !this.#keepsJoined) {
      this.#keepsJoined = true;
      this.#feed.add(this.#path, this);
    } else if (differs("video") || (differs("audio") && !this.#demuxer)) {
      if (this.#canPlay) this.#play();
      else if (this.#keepsJoined) this.#end();
      else this.close();
    }
  }

  get #canPlay() {
    return this.#channel.video?.codec === "h264" || this.#channel.audio?.codec in SOUND_READERS;
  }

  #play() {
    const early = this.#early;
    if (!early) return this.#feed.add(this.#path, this);
    this.begin();
    early.pieces.forEach((bytes) => this.push(bytes));
  }

  setPaused(paused) {
    this.paused = paused;
    this.#endSound();
    if (!this.#picture) return;
    this.#picture.paused = paused;
    this.#picture.step();
  }

  setMuted(muted) {
    this.muted = muted;
    this.#endSound();
    // Some browsers let sound begin only in the click that asks for it.
    if (!muted && !this.paused && this.hasSound && this.#clock) this.#startSound();
  }

  close() {
    this.#keepsJoined = false;
    this.#feed.remove(this.#path);
    this.#end();
  }

  /** Starts anew, for a new connection. */
  begin() {
    this.#end();
    if (!this.#canPlay) return void (this.#early = { pieces: [], bytes: 0 });
    this.#demuxer = new Demuxer();
    this.#timebase = new Timebase();
    this.#clock = new Clock();
    const { video } = this.#channel;
    if (video?.codec === "h264") {
      const reader = new VideoReader(this.#timebase, (frame) => this.#addPicture(frame, reader.isDamaged));
      this.#demuxer.listen(video.pid, reader);
    }
    this.#listenToSound();
  }

  push(bytes) {
    this.#early?.pieces.push(bytes);
    if (this.#early && (this.#early.bytes += bytes.length) > MAX_EARLY_BYTES) this.#early = null;
    this.#demuxer?.push(bytes);
    this.#picture?.step();
    this.#sound?.step();
  }

  #end() {
    this.#demuxer?.close();
    this.#picture?.close();
    this.#demuxer = this.#picture = this.#early = null;
    this.#endSound();
  }

  #addPicture(frame, isDamaged) {
    if (frame.key) this.#pictureDecoders.noteFormat(frame.format);
    const Kind = this.#pictureDecoders.best;
    if (!this.#picture || (frame.key && !(this.#picture instanceof Kind))) this.#startPicture(Kind);
    this.#picture.isLive = this.#channel.encoded;
    this.#picture.add(frame);
    if (isDamaged) this.#askForKeyFrame();
    if (frame.isPauseCard !== this.senderHasPaused) {
      this.senderHasPaused = frame.isPauseCard;
      this.#onChange();
    }
  }

  #startPicture(Kind) {
    this.#picture?.close();
    this.#picture = new Kind(this.#elements, this.#clock, {
      onKeyFrameNeeded: () => this.#askForKeyFrame(),
      onPlaying: () => {
        this.hasPicture = true;
        if (this.#pictureDecoders.notePlaying()) this.#onChange();
      },
      onRefusal: () => {
        this.setPaused(true);
        this.#onChange();
      },
      onFailure: (error) => {
        console.warn("the picture's decoder has failed:", error?.message);
        this.#pictureDecoders.noteFailure(error);
        if (this.#pictureDecoders.best === Kind) this.#askForKeyFrame();
        else this.#feed.restart();
        this.#onChange();
      },
    });
    this.#picture.paused = this.paused;
  }

  /** The header shows that this page asks, even through a proxy that changes the host's name. */
  #askForKeyFrame() {
    if (now() < this.#askedAt + ASK_PAUSE_SECONDS || this.#pictureDecoders.haveAllFailed) return;
    this.#askedAt = now();
    fetch(addressOf(`${this.#path}key-frame`), { headers: { "X-Requested-With": "mendcast" } }).catch(() => {});
  }

  #listenToSound() {
    this.#endSound();
    const { audio } = this.#channel;
    if (!this.#demuxer || !(audio?.codec in SOUND_READERS)) return;
    const reader = new SOUND_READERS[audio.codec]((tag) => this.#demuxer.descriptors(audio.pid, tag));
    this.#demuxer.listen(audio.pid, {
      noteLoss: () => reader.reset(),
      push: ({ pts, data, damaged }) => damaged || this.#addSound(reader.read(data), pts),
    });
  }

  #addSound(frames, pts) {
    if (frames.length === 0) return;
    const [{ format }] = frames;
    if (format.id !== this.#soundFormat?.id) {
      this.#endSound();
      this.#soundFormat = format;
      this.#soundDecoders.noteFormat(format);
      this.#onChange();
    }
    let time = this.#timebase.placeSound(pts);
    this.#clock.sound.note(time);
    if (this.muted || this.paused || !this.hasSound) return;
    if (!this.#sound) this.#startSound();
    for (const frame of frames) {
      this.#sound?.add({ ...frame, time });
      time += frame.samples / format.track.samplerate;
    }
  }

  #startSound() {
    const events = {
      onPlaying: () => this.#soundDecoders.notePlaying(),
      onRefusal: () => {
        this.setMuted(true);
        this.#onChange();
      },
      onFailure: (error) => {
        console.warn("the sound's decoder has failed:", error?.message);
        this.#soundDecoders.noteFailure(error);
        this.#endSound();
        this.#onChange();
      },
    };
    try {
      this.#sound = new this.#soundDecoders.best(this.#elements, this.#soundFormat, this.#clock, events);
    } catch (error) {
      events.onFailure(error);
    }
  }

  #endSound() {
    this.#sound?.close();
    this.#sound = null;
  }
}
