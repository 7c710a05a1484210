#!/bin/sh
# Copies the licence of a shared library, from the Debian package that holds it: sh cmake/licence.sh NAME FOLDER
set -eu
package=$(dpkg-query -S "*/$(c++ -print-multiarch)/$1" 2>/dev/null | sed 's/[:,].*//; q')
notice=/usr/share/doc/$package/copyright
if [ ! -f "$notice" ]; then
  echo "No Debian package has the licence of $1. Add it before you pass the copy on." >&2
  exit 0
fi
# These notices refer to the common licences and do not repeat them.
for file in "$notice" $(grep -o '/usr/share/common-licenses/[A-Za-z0-9.-]*[A-Za-z0-9]' "$notice"); do
  [ ! -f "$file" ] || install -D -m 644 -t "$2/${1%%.so*}" "$file"
done
