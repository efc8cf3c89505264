#!/usr/bin/env bash
# archive.sh [FOLDER]: packs the command and the C library for this machine, with a checksum, and tries them.
# The names are those that `cargo binstall` looks for. The folder is target/dist unless it is given.
set -euo pipefail
mkdir -p "${1:-$(dirname "$0")/../target/dist}"
dist=$(cd "${1:-$(dirname "$0")/../target/dist}" && pwd)
cd "$(dirname "$0")/.."
root=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

target=$(rustc -vV | sed -n 's/^host: //p')
version=$(cargo pkgid --locked -p hd667xx | sed 's/.*[#@]//')
name=hd667xx-$target-v$version
case $target in
*-windows-*) command=hd667xx.exe libraries=(hd667xx.dll hd667xx.dll.lib) ;;
*-apple-*) command=hd667xx libraries=(libhd667xx.dylib) ;;
*) command=hd667xx libraries=(libhd667xx.so) ;;
esac

cargo build --locked --release -p hd667xx -p hd667xx-c
built=${CARGO_TARGET_DIR:-target}/release
mkdir -p "$scratch/$name/lib"
cp "$built/$command" README.md LICENSE-MIT LICENSE-APACHE "$scratch/$name"
cp "${libraries[@]/#/$built/}" "$scratch/$name/lib"
cp -R c/include c/arduino docs "$scratch/$name"
cargo tree --locked -p hd667xx -p hd667xx-c --edges normal --prefix none --format '{p}: {l}' |
  grep -v -e '^hd667xx' -e '(\*)$' -e '^$' | sed 's/ (.*):/:/' | sort -u >"$scratch/$name/THIRD-PARTY.txt"

# macOS has no sha256sum.
checksum() { if command -v sha256sum >/dev/null; then sha256sum "$@"; else shasum -a 256 "$@"; fi; }
cd "$dist"
# GNU tar would take a drive letter for a host, so it gets no path.
(cd "$scratch" && tar -czf - "$name") >"$name.tgz"
checksum "$name.tgz" >"$name.tgz.sha256"

# As a user has it: from the archive alone, in an empty folder.
checksum -c "$name.tgz.sha256"
rm -rf "${scratch:?}/$name"
mkdir "$scratch/empty"
cd "$scratch"
tar -xzf - <"$dist/$name.tgz"
cd empty
"../$name/$command" demo
"../$name/$command" decode hd667xx-demo/hd66726.vcd --strict --require-pins >/dev/null
if [[ $target == x86_64-*-linux-* ]]; then cmp hd667xx-demo/hd66726.png "$root/docs/images/hd66726.png"; fi
if [[ $target != *-windows-* ]]; then
  cc "$root/c/examples/hello.c" "-I../$name/include" "-L../$name/lib" -lhd667xx "-Wl,-rpath,$scratch/$name/lib" -o hello
  ./hello >hello.txt
  grep -q '█▀▀▀█' hello.txt
fi
echo "$dist/$name.tgz"
