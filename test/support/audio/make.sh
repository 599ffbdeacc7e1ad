#!/bin/sh
# Makes the seeds of the fuzz tests: a tenth of a second of two synthetic plucks, in each format.
set -e
cd "$(dirname "$0")"
sox -R -D -n -r 8000 -b 16 -c 2 plucks.wav synth 0.1 pluck 220 pluck 330 vol 0.5
encode() { ffmpeg -v error -y -i plucks.wav -bitexact "$@"; }
flac -s -f -8 -b 256 --no-padding --no-seektable plucks.wav -o lpc.flac
encode -ac 1 -sample_fmt s32 -lpc_type fixed -frame_size 192 -metadata_header_padding 0 fixed.flac
encode -af apad=whole_dur=0.6 -b:a 16k plucks.mp3
encode -ac 1 -c:a libvorbis -page_duration 30000 plucks.ogg
encode -c:a adpcm_ima_wav -block_size 128 ima.wav
encode -t 0.002 -c:a pcm_alaw alaw.wav
encode -t 0.002 -c:a pcm_s24be plucks.aiff
encode -t 0.002 -c:a pcm_s16le sowt.aiff
encode -t 0.002 -c:a pcm_f32le plucks.caf
encode -t 0.002 plucks.w64
