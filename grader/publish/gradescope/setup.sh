#!/usr/bin/env bash
# Gradescope runs this once, as root, when it builds the image.
set -euo pipefail
root="${AUTOGRADER_ROOT:-/autograder}"

# The grader and the solutions stay here, closed to the user that student code runs as.
chmod 700 "$root/source"

# That user has to read the libraries.
umask 022
if ! python3 -c "import ensurepip" 2>/dev/null; then
    apt-get update
    DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends python3-venv
fi
python3 -m venv "$root/venv"
"$root/venv/bin/python" -m pip install --no-cache-dir --only-binary :all: -r "$root/source/constraints.txt"
# What the course's own tracks require. These may have no wheel, and they must leave the pins as they are.
if [ -s "$root/source/requirements.txt" ]; then
    "$root/venv/bin/python" -m pip install --no-cache-dir --prefer-binary \
        -r "$root/source/requirements.txt" -c "$root/source/constraints.txt"
fi

# A broken bundle should fail now, not at the first student.
cd "$root/source"
"$root/venv/bin/python" -m grader.publish.gradescope.autograder "$root" --check
