#!/bin/sh
# Packs the programs of a build folder with their libraries, libc and its loader: sh cmake/standalone.sh BUILD FOLDER
#
# The folder then runs wherever it is copied. The NVIDIA driver's library is the machine's own.
set -eu
root=$(cd "$(dirname "$0")/.." && pwd)
folder=$2
rm -rf "$folder"
mkdir -p "$folder/lib" "$folder/libexec"
cp "$root/LICENSE" "$folder"

programs=$1/hyperball
if [ -x "$1/bench/cuda_kernels" ]; then
  programs="$programs $1/bench/cuda_kernels"
else
  echo "This build has no CUDA, so $folder will run on the CPU only." >&2
fi
# shellcheck disable=SC2086
libraries=$(ldd $programs | grep -o '/[^ ]* (0x' | sed 's/ (0x//' | sort -u)
loader=$(echo "$libraries" | sed -n 's|.*/\(ld-[^/]*\)$|\1|p')
libc=$(echo "$libraries" | grep '/libc\.so')
# The driver's library asks for these parts of libc, and the machine's own would not go with our version.
for part in libdl.so.2 libm.so.6 libpthread.so.0 librt.so.1; do libraries="$libraries ${libc%/*}/$part"; done
for library in $libraries; do
  cp -L "$library" "$folder/lib"
  sh "$root/cmake/licence.sh" "${library##*/}" "$folder/licences"
done

# For the driver's library, the loader goes on to LD_LIBRARY_PATH and the machine's cache of libraries.
for program in $programs; do
  name=${program##*/}
  strip -o "$folder/libexec/$name" "$program"
  cat >"$folder/$name" <<END
#!/bin/sh
here=\$(dirname "\$(readlink -f "\$0")")
exec "\$here/lib/$loader" --library-path "\$here/lib\${LD_LIBRARY_PATH:+:\$LD_LIBRARY_PATH}" "\$here/libexec/$name" "\$@"
END
  chmod +x "$folder/$name"
done

cp "$root/bench/gpu_check" "$folder/libexec"
cat >"$folder/gpu-check" <<'END'
#!/bin/sh
case ${1:--} in -*) echo "usage: gpu-check FOLDER [SCALE]    tries the first GPU, and writes FOLDER/gpu-check.txt" >&2; exit 2 ;; esac
here=$(dirname "$(readlink -f "$0")")
exec python3 "$here/libexec/gpu_check" "$here/hyperball" "$here/cuda_kernels" "$1/gpu-check.txt" ${2:+"$2"}
END
chmod +x "$folder/gpu-check"
echo "$folder holds $(du -sm "$folder" | cut -f 1) MiB. Copy it anywhere, and run hyperball or gpu-check FOLDER in it."
