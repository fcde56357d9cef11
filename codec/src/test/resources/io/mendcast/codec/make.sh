#!/bin/sh
# Makes the streams in this folder: 30 frames of a 64x64 test pattern, in open GOPs of 12.
encode() { ffmpeg -v error -y -f lavfi -i testsrc2=s=64x64:r=25:d=1.2 "$@"; }
encode -f lavfi -i sine=d=1.2:r=16000 -c:a aac -b:a 8k \
  -c:v libx264 -crf 40 -x264-params keyint=12:scenecut=0:b-adapt=0:open-gop=1 h264.ts
encode -c:v libx265 -crf 40 \
  -x265-params keyint=12:scenecut=0:b-adapt=0:bframes=3:info=0:log-level=none hevc.ts
encode -c:v mpeg2video -q:v 31 -g 12 -bf 2 -sc_threshold 1000000000 mpeg2.ts
