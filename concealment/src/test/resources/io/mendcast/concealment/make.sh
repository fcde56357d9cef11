#!/bin/sh
# Makes the streams in this folder, and the one that warms concealment up: a moving test pattern.
encode() { ffmpeg -v error -y -f lavfi -i testsrc2=s=176x144:r=25:d=2 "$@"; }
x264='-c:v libx264 -threads 1 -crf 34 -bsf:v filter_units=remove_types=6 -x264-params'
encode -f lavfi -i sine=d=2:r=16000 -c:a aac -b:a 16k $x264 keyint=16:scenecut=0:b-adapt=0 cabac.ts
encode -profile:v baseline $x264 keyint=16:scenecut=0:slices=3 cavlc.ts
encode -t 0.4 -flags +ildct $x264 keyint=16 interlaced.ts
encode -c:v libx265 -crf 34 \
  -x265-params keyint=16:open-gop=0:scenecut=0:b-adapt=0:bframes=3:info=0:log-level=none hevc.ts
encode -t 0.4 -c:v libx265 -crf 24 \
  -x265-params slices=5:ctu=32:bframes=0:ref=1:temporal-mvp=0:weightp=0:frame-threads=1:info=0:log-level=none hevc-rows.ts
encode -f lavfi -i sine=d=2:r=16000 -c:a mp2 -b:a 16k \
  -c:v mpeg2video -q:v 24 -g 12 -bf 2 -sc_threshold 1000000000 mpeg2.ts
encode -t 1 $x264 keyint=8:scenecut=0:b-adapt=0 \
  ../../../../../main/resources/io/mendcast/concealment/warm-up.ts
