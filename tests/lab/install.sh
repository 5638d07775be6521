#!/usr/bin/env bash
# Installs the Python package outside the checkout, with no network, and shows a pattern with it.
# shellcheck source=../package/common.sh disable=SC2154
. "$(dirname "$0")/../package/common.sh"
unset PYTHONPATH
pip=(-m pip --isolated --disable-pip-version-check --no-cache-dir)
offline=(--no-index --no-build-isolation)

# installs_and_shows WHAT: the new environment sees the system's NumPy, pip and setuptools.
installs_and_shows() {
    rm -rf venv
    /usr/bin/python3 -m venv --system-site-packages --without-pip venv
    venv/bin/python "${pip[@]}" install "${offline[@]}" --ignore-installed --no-deps "$1"
    PATH=$PANELD_BUILD:$PATH venv/bin/python "$PANELD_SOURCE/tests/lab/installed.py" "$PWD/venv/"
}

from_a_wheel() {
    copy_tree tree
    /usr/bin/python3 "${pip[@]}" wheel "${offline[@]}" --no-deps ./tree
    rm -rf tree
    installs_and_shows paneld-*-py3-none-any.whl
}

from_a_git_url() {
    copy_tree repository
    git -C repository init --quiet
    git -C repository add pyproject.toml LICENSE python
    git -C repository -c user.name=test -c user.email=test@example.org commit --quiet -m test
    installs_and_shows "git+file://$PWD/repository"
}

check "a wheel installs, and shows a pattern" from_a_wheel
check "a git URL installs, and shows a pattern" from_a_git_url
summary
