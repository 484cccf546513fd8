#!/usr/bin/env bash
# Gradescope runs this once, as root, to build the image that grades.
set -euo pipefail
umask 022
cd "$(dirname "$0")"
[ -d mtlab ] || cd source

# Student code runs as nobody, so a Node that only root can start is of no use.
recent='const [major, minor] = process.versions.node.split(".").map(Number); process.exit(major * 100 + minor >= 2019 ? 0 : 1)'
as_student=()
if [ "$(id -u)" = 0 ]; then as_student=(setpriv --reuid=65534 --regid=65534 --clear-groups env); fi
if ! command -v npm >/dev/null || ! ${as_student[@]+"${as_student[@]}"} "$(command -v node)" -e "$recent" 2>/dev/null; then
  # The version that the instructor made this zip with.
  release="${NODE_MIRROR:-https://nodejs.org/dist}/{{node}}"
  archive="node-{{node}}-linux-$(uname -m | sed 's/x86_64/x64/; s/aarch64/arm64/').tar.gz"
  command -v curl >/dev/null || { apt-get update && apt-get install -y curl ca-certificates; }
  curl --fail --silent --show-error --location --retry 3 --remote-name "$release/$archive"
  curl --fail --silent --show-error --location --retry 3 "$release/SHASUMS256.txt" | grep " $archive\$" | sha256sum --check
  mkdir -p node
  tar --extract --gzip --file "$archive" --directory node --strip-components 1 --no-same-owner
  rm "$archive"
  export PATH="$PWD/node/bin:$PATH"
fi
ln -sf "$(command -v node)" node-for-grading

# It cuts student code off from the network, if the container allows namespaces.
command -v bwrap >/dev/null || { apt-get update && apt-get install -y bubblewrap; } || echo "Going on without bubblewrap."

# The first command installs the dependencies.
./node-for-grading mtlab/lab/bin/mtlab.js --version

# Whatever else guards them, the student's user can't read the answers, the hidden tests or the seed.
chmod a+rx . mtlab mtlab/dist
chmod -R a+rX mtlab/package.json mtlab/dist/lab mtlab/dist/node_modules
chmod go-rwx seed mtlab/solutions mtlab/tests mtlab/dist/tests
