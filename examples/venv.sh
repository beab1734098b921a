# shellcheck shell=bash
# Sourced by the scripts that run the examples.

# Puts the Python environment $1 on PATH, after installing the packages that $2 lists if it lacks them.
use_venv() {
    if ! cmp -s "$2" "$1/requirements.txt"; then
        echo "  installing $2 into $1"
        python3 -m venv --clear "$1"
        "$1/bin/pip" install --quiet --disable-pip-version-check --requirement "$2"
        cp "$2" "$1/requirements.txt"
    fi
    PATH=$1/bin:$PATH
}
