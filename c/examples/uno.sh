#!/usr/bin/env bash
# uno.sh SKETCH.ino FIRMWARE.elf [MORE...]: builds a sketch for an Uno, with Debian's gcc-avr and arduino-core-avr.
# MORE goes to the compiler, such as a library's -I folder and its .cpp files.
set -euo pipefail
core=${ARDUINO_CORE:-/usr/share/arduino/hardware/arduino/avr}
objects=$(mktemp -d)
trap 'rm -rf "$objects"' EXIT

options=(-Os -mmcu=atmega328p -DF_CPU=16000000L -DARDUINO=10819 -DDECIMAL_DIG=9 -ffunction-sections -fdata-sections
  "-I$core/cores/arduino" "-I$core/variants/standard" "-I$core/libraries/SPI/src" "-I$core/libraries/Wire/src")
cxx=(avr-g++ "${options[@]}" -std=gnu++11 -fpermissive -fno-exceptions -fno-threadsafe-statics)
for source in "$core"/cores/arduino/*.c "$core"/libraries/Wire/src/utility/twi.c; do
  avr-gcc "${options[@]}" -w -c "$source" -o "$objects/${source##*/}.o"
done
for source in "$core"/cores/arduino/*.cpp "$core"/libraries/{SPI,Wire}/src/*.cpp; do
  "${cxx[@]}" -c "$source" -o "$objects/${source##*/}.o"
done
avr-ar rcs "$objects/core.a" "$objects"/*.o
"${cxx[@]}" -Wl,--gc-sections -include Arduino.h -x c++ "$1" -x none "${@:3}" "$objects/core.a" -o "$2"
